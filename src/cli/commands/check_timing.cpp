#include "cli/commands/check_timing.hpp"

#include <algorithm>
#include <chrono>
#include <ctime>
#include <future>
#include <numeric>

#include "driver/schedule/tiling.hpp"
#include "solve/solver.hpp"
#include "sweep/grid/sobol.hpp"

namespace ecosweep::cli {
namespace {

constexpr auto kTimeAllowed = std::chrono::seconds(1);
/// Cost varies by orders of magnitude across a map, so a round visits this many places.
constexpr std::uint64_t kPlaces = 32;
/// Starts at one point share the work of finding its attractors, so small tiles cost more for each. Every
/// round takes tiles this many times larger, up to those of a real run.
constexpr std::uint64_t kGrowth = 4;
constexpr std::uint64_t kFirstTileSize = 8;

// Not the wall clock, which would count whatever else the machine is doing.
double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

// Up to `size` trajectories of a tile, from a place within it that `share` picks.
result::Tile part_of(result::Tile tile, std::uint64_t size, double share) {
  const std::uint64_t starts = std::min(tile.start_count, size);
  const std::uint64_t points = std::min(tile.point_count, size / starts);
  const auto offset = [&](std::uint64_t room) {
    return static_cast<std::uint64_t>(share * static_cast<double>(room + 1)) % (room + 1);
  };
  return {tile.first_point + offset(tile.point_count - points), points,
          tile.first_start + offset(tile.start_count - starts), starts};
}

Timing time_round(const solve::Solver& solver, const sweep::Plan& plan, std::uint64_t size,
                  const std::atomic<bool>& cancel) {
  const driver::Tiling tiling(plan);
  const sweep::ScrambledSobol spread(2, 0, 0);
  Timing timing;
  double begun = 0;
  const double start = processor_seconds();
  for (std::uint32_t i = 0; i < std::min(kPlaces, tiling.count()) && !timing.is_lower_bound; ++i) {
    const auto number = tiling.count() <= kPlaces
                            ? i
                            : static_cast<std::uint64_t>(spread(i, 0) * static_cast<double>(tiling.count()));
    const result::Tile tile = part_of(tiling.tile(number), size, spread(i, 1));
    begun += static_cast<double>(tile.point_count * tile.start_count);
    const auto result = solver.solve(tile, &cancel);
    timing.is_lower_bound = !result;
    if (!result) continue;
    timing.sampled += tile.point_count * tile.start_count;
    timing.without_verdict += std::reduce(result->tally.troubles.begin(), result->tally.troubles.end());
  }
  timing.seconds =
      (processor_seconds() - start) / begun * static_cast<double>(plan.point_count() * plan.start_count());
  return timing;
}

Timing time_rounds(const solve::Solver& solver, const sweep::Plan& plan, const std::atomic<bool>& cancel) {
  const std::uint64_t full_size = driver::Tiling(plan).trajectories(0).count;
  Timing best = time_round(solver, plan, kFirstTileSize, cancel);
  for (std::uint64_t size = kFirstTileSize; size < full_size && !cancel;) {
    size *= kGrowth;
    const Timing next = time_round(solver, plan, size, cancel);
    if (!next.is_lower_bound) best = next;
  }
  return best;
}

}  // namespace

Timing time_sample(const sweep::Plan& plan) {
  const double start = processor_seconds();
  const solve::Solver solver(plan);
  const double compile_seconds = processor_seconds() - start;
  std::atomic<bool> cancel = false;
  auto rounds = std::async(std::launch::async, [&] { return time_rounds(solver, plan, cancel); });
  rounds.wait_for(kTimeAllowed);
  cancel = true;
  Timing timing = rounds.get();
  timing.compile_seconds = compile_seconds;
  timing.tiles = driver::Tiling(plan).count();
  return timing;
}

}  // namespace ecosweep::cli
