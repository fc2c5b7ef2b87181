#pragma once

#include "model/switches.hpp"
#include "sweep/plan.hpp"
#include "text/source.hpp"

namespace ecosweep::sweep {

/// Refuses, at `place`, a `forcing_period` after which the rates do not repeat once the one-off switches are
/// past. It tries a spread of parameter points, states and times.
void check_forcing_period(const Plan& plan, const model::TimeUse& use, const text::Place& place);

}  // namespace ecosweep::sweep
