// The dimensions of a sweep, and what varies along them.
#pragma once

#include <vector>

#include "sweep/grid/rules.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::sweep {

inline constexpr std::string_view kNotFiniteMend =
    "Look for a division by zero, an overflow, or the root or logarithm of a negative number.";

struct SampleCounts {
  std::uint64_t starts = 0;
  std::uint64_t points = 0;  ///< Unless there is a table.
};

/// Completes the rules, and sets the plan's dimensions, fixed parameters and sampled values. Returns the
/// rules in their order of evaluation. Throws `InputError`.
std::vector<Rule> lay_out(std::vector<Rule> rules, const SampleCounts& counts, Plan& plan);

/// Refuses the ends of a logarithmic range unless they are on one side of zero. `context` ends the cause.
void check_log_ends(const Rule& rule, double from, double to, std::string_view context = {});

}  // namespace ecosweep::sweep
