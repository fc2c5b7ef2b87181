// What is checked once every value can be computed. Each throws `InputError` or adds to the plan's warnings.
#pragma once

#include <vector>

#include "sweep/file/settings.hpp"

namespace ecosweep::sweep {

/// At a spread of trajectories: values are finite, populations do not start below zero, and settings are in
/// range.
void check_values(const Plan& plan, const std::vector<Rule>& rules, const std::vector<Bound>& bounds);

/// Warns of a swept parameter that changes nothing.
void warn_of_idle_parameters(Plan& plan, const std::vector<Rule>& rules, const std::vector<Bound>& bounds);

/// For an XPPAUT model: makes `real` every state that holding at zero would change.
void choose_populations(Plan& plan, const std::vector<Rule>& rules);

}  // namespace ecosweep::sweep
