#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "sweep/plan.hpp"

namespace ecosweep::integrate {

/// One trajectory, in points close enough to be drawn as a smooth line.
struct Trace {
  std::vector<double> times;
  std::vector<double> states;  ///< By time and state.
  std::vector<double>
      logarithms;         ///< The natural logarithms of `states`, right even where a population underflows.
  std::string cut_short;  ///< Why it ends before the time asked for, or empty.
};

/// The trajectories from every start of the plan's first parameter point, each up to `until`.
std::vector<Trace> trace(const sweep::Plan& plan, double until);

}  // namespace ecosweep::integrate
