// Measures how fast, and how well, each engine solves a sample of a sweep.
#pragma once

#include <functional>

#include "solve/solver.hpp"

namespace ecosweep::driver {

struct Throughput {
  solve::Engine engine = solve::Engine::simd;
  double tolerance = 0;
  int threads = 0;
  std::uint64_t sample = 0;  ///< Trajectories, the same for every measurement.
  double trajectories_per_second = 0;
  double steps_per_second = 0;
  double evaluations_per_second = 0;
  /// Against the Odeint engine at a tighter tolerance than any measured. For an ensemble, the median relative
  /// error of the final state; else the share of trajectories that end on another attractor.
  double error = 0;
};

/// Reports each measurement as it is made. Compiling and writing are not timed.
void measure_throughput(const sweep::Plan& plan, const std::function<void(const Throughput&)>& report);

}  // namespace ecosweep::driver
