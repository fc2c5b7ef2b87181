// What the pictures learn from the solver.
#pragma once

#include <vector>

#include "ecosweep/outcome.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::analysis {

/// A stable cycle, torus or chaotic attractor at one value of the axis.
struct Oscillation {
  Outcome outcome = Outcome::limit_cycle;
  double parameter = 0;
  std::vector<double> min, max;  ///< By state.
};

/// Sweeps the plan's one axis, or an even selection from a long one.
std::vector<Oscillation> find_oscillations(sweep::Plan plan);

/// How long to trace the plan's starts: `run.until`, an XPPAUT file's total, or else a round time that shows
/// them settle.
double trace_horizon(sweep::Plan plan);

}  // namespace ecosweep::analysis
