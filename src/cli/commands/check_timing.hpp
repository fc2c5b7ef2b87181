// How long a sweep will take, from solving a little of it.
#pragma once

#include <cstdint>

#include "sweep/plan.hpp"

namespace ecosweep::cli {

struct Timing {
  double seconds = 0;  ///< For the whole sweep on one thread, compiling left out.
  double compile_seconds = 0;
  std::uint64_t tiles = 0;      ///< No more threads than this can share the work.
  bool is_lower_bound = false;  ///< The sample did not end in the time allowed.
  std::uint64_t sampled = 0;    ///< Trajectories.
  std::uint64_t without_verdict = 0;
};

/// Takes about a second at most, once the model is compiled.
Timing time_sample(const sweep::Plan& plan);

}  // namespace ecosweep::cli
