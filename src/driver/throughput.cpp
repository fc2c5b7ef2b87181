#include "driver/throughput.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "driver/verify.hpp"

namespace ecosweep::driver {
namespace {

using result::Tile;
using result::TileResult;

// Tiles of about `size` trajectories, spread through the sweep by the golden ratio.
std::vector<Tile> spread_tiles(const sweep::Plan& plan, std::uint64_t count, std::uint64_t size) {
  const std::uint64_t starts = std::min(plan.start_count(), size);
  const std::uint64_t points = std::min(plan.point_count(), size / starts);
  std::vector<Tile> tiles;
  for (std::uint64_t k = 0; k < count; ++k) {
    const double place = std::fmod(0.5 + static_cast<double>(k) * std::numbers::phi, 1.0);
    const auto within = [&](std::uint64_t room) {
      return static_cast<std::uint64_t>(place * static_cast<double>(room + 1));
    };
    tiles.push_back(
        {within(plan.point_count() - points), points, within(plan.start_count() - starts), starts});
  }
  return tiles;
}

// Solves the tiles `rounds` times over, and returns the seconds that one round took.
double solve_tiles(const solve::Solver& solver, const std::vector<Tile>& tiles, int threads,
                   std::size_t rounds, std::vector<TileResult>& results) {
  results.resize(tiles.size());
  const double start = omp_get_wtime();
#pragma omp parallel for schedule(dynamic) num_threads(threads)
  for (std::size_t k = 0; k < rounds * tiles.size(); ++k) {
    std::optional<TileResult> result = solver.solve(tiles[k % tiles.size()]);
    if (result && k < tiles.size()) results[k] = std::move(*result);
  }
  return (omp_get_wtime() - start) / static_cast<double>(rounds);
}

double error_against(const sweep::Plan& plan, const std::vector<TileResult>& results,
                     const std::vector<TileResult>& references) {
  const std::size_t n = plan.model.states.size();
  std::vector<double> errors;
  for (std::size_t k = 0; k < results.size(); ++k) {
    const TileResult& result = results[k];
    const TileResult& reference = references[k];
    for (std::size_t j = 0; j < result.tile.point_count * result.tile.start_count; ++j) {
      const auto end_of = [&](const TileResult& one) {
        return one.attractors[j / one.tile.start_count][static_cast<std::size_t>(one.basin[j])];
      };
      if (plan.settings.until) {
        errors.push_back(
            relative_difference(plan, &result.final_state[j * n], &reference.final_state[j * n]));
      } else {
        errors.push_back(result.outcome[j] == reference.outcome[j] &&
                                 (result.basin[j] < 0 || same_attractor(end_of(result), end_of(reference)))
                             ? 0
                             : 1);
      }
    }
  }
  std::ranges::sort(errors);
  return plan.settings.until
             ? errors[errors.size() / 2]
             : static_cast<double>(std::ranges::count(errors, 1)) / static_cast<double>(errors.size());
}

}  // namespace

void measure_throughput(const sweep::Plan& plan, const std::function<void(const Throughput&)>& report) {
  constexpr double kReferenceSeconds = 2;
  constexpr double kTimedSeconds = 0.3;
  const int most_threads = omp_get_max_threads();
  const auto tile_count = static_cast<std::uint64_t>(std::max(8, 2 * most_threads));
  const sweep::Plan finest = tightened(plan, 1000);
  const solve::Solver reference_solver(finest, {.engine = solve::Engine::odeint});

  // The sample grows until the reference takes about as long as a user will wait for it.
  std::vector<Tile> tiles;
  std::vector<TileResult> references;
  for (std::uint64_t size = 16; size <= 16384; size *= 4) {
    tiles = spread_tiles(plan, tile_count, size);
    const double seconds = solve_tiles(reference_solver, tiles, most_threads, 1, references);
    if (4 * seconds > kReferenceSeconds || size >= plan.point_count() * plan.start_count()) break;
  }

  for (const solve::Engine engine : {solve::Engine::simd, solve::Engine::odeint}) {
    for (const double factor : {0.01, 1.0, 100.0}) {
      constexpr double kCoarsestTolerance = 1e-3;
      sweep::Plan variant = tightened(plan, factor);
      if (factor < 1 && variant.settings.tolerance > kCoarsestTolerance) continue;
      const solve::Solver solver(variant, {.engine = engine});
      std::vector<TileResult> results;
      const double once = solve_tiles(solver, tiles, most_threads, 1, results);
      result::Tally tally;
      for (const TileResult& result : results) tally += result.tally;
      Throughput row{engine, variant.settings.tolerance, 0,
                     tile_count * tiles[0].point_count * tiles[0].start_count};
      row.error = error_against(plan, results, references);
      for (row.threads = factor == 1 ? 1 : most_threads;;
           row.threads = std::min(2 * row.threads, most_threads)) {
        const auto rounds =
            static_cast<std::size_t>(std::ceil(kTimedSeconds / once * row.threads / most_threads));
        const double seconds = solve_tiles(solver, tiles, row.threads, rounds, results);
        row.trajectories_per_second = static_cast<double>(row.sample) / seconds;
        row.steps_per_second = static_cast<double>(tally.steps + tally.implicit_steps) / seconds;
        row.evaluations_per_second = static_cast<double>(tally.evaluations) / seconds;
        report(row);
        if (row.threads == most_threads) break;
      }
    }
  }
}

}  // namespace ecosweep::driver
