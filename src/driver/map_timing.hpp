// Times the classification of a map on one thread, and says where the time goes.
#pragma once

#include "solve/solver.hpp"

namespace ecosweep::driver {

struct MapTiming {
  std::uint64_t trajectories = 0;  ///< Of the tiles that were timed, which are the map's own.
  double compile_seconds = 0;      ///< Once for the whole map.
  double seconds = 0;
  result::Tally tally;
  result::Effort effort;
};

/// Takes tiles from across the map for about a second, and solves them twice: the first time compiles.
MapTiming time_map(const sweep::Plan& plan);

}  // namespace ecosweep::driver
