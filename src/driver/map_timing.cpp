#include "driver/map_timing.hpp"

#include <omp.h>

#include <cmath>
#include <numbers>
#include <set>

#include "driver/schedule/tiling.hpp"

namespace ecosweep::driver {

MapTiming time_map(const sweep::Plan& plan) {
  constexpr double kSampleSeconds = 1;
  constexpr std::uint64_t kMostTiles = 64;
  const Tiling tiling(plan);
  const double began = omp_get_wtime();
  const solve::Solver solver(plan);
  std::set<std::uint64_t> numbers;
  for (std::uint64_t k = 0; k < kMostTiles && (k == 0 || omp_get_wtime() - began < kSampleSeconds); ++k) {
    const double place = std::fmod(0.5 + static_cast<double>(k) * std::numbers::phi, 1.0);
    const auto number = static_cast<std::uint64_t>(place * static_cast<double>(tiling.count()));
    if (numbers.insert(number).second) static_cast<void>(solver.solve(tiling.tile(number)));
  }

  MapTiming timing;
  const double again = omp_get_wtime();
  for (const std::uint64_t number : numbers) {
    const result::TileResult result = solver.solve(tiling.tile(number)).value_or(result::TileResult{});
    timing.trajectories += result.outcome.size();
    timing.tally += result.tally;
    timing.effort += result.effort;
  }
  timing.seconds = omp_get_wtime() - again;
  timing.compile_seconds = std::max(again - began - timing.seconds, 0.0);
  return timing;
}

}  // namespace ecosweep::driver
