// A whole regime map against the loop that a user writes today. Its regimes are known in closed form.
#include <fmt/core.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "driver/run.hpp"
#include "odeint_map.hpp"
#include "problems.hpp"
#include "store/hdf5/result_file.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::bench {
namespace {

constexpr int kMapSide = 512;
// The baseline runs a coarser grid over the same ranges, and its time is scaled up.
constexpr int kBaselineSide = 64;
constexpr std::size_t kMapStarts = 16;

Outcome true_regime(double capacity, double mortality) {
  const double prey = mortality / (1.25 - mortality);
  if (capacity < prey) return Outcome::partial_extinction;
  return capacity < 1 + 2 * prey ? Outcome::coexistence : Outcome::limit_cycle;
}

std::vector<MapTrajectory> map_trajectories(int side, std::size_t starts) {
  const sweep::Plan plan = sweep::load_text(regime_map_sweep(side));
  const auto cursor = plan.make_cursor();
  const std::size_t capacity = plan.model.parameters[0] == "K" ? 0 : 1;
  std::vector<MapTrajectory> trajectories;
  std::array<double, 2> parameters{};
  std::array<double, 2> start{};
  for (std::uint64_t k = 0; k < plan.point_count() * starts; ++k) {
    cursor->parameters(k / starts, parameters);
    cursor->start(k % starts, parameters, start);
    trajectories.push_back({parameters[capacity], parameters[1 - capacity], start[0], start[1]});
  }
  return trajectories;
}

// A cell is right if most of its starts are. The two thresholds are the best in hindsight, which no user has.
double share_right(const std::vector<MapTrajectory>& trajectories) {
  double best = 0;
  for (int extinct = -16; extinct <= -2; ++extinct) {
    for (int swings = -12; swings <= -1; ++swings) {
      const double fewest = std::pow(10, extinct / 2.0);
      const double least_swing = std::pow(10, swings / 4.0);
      double right = 0;
      for (auto cell = trajectories.begin(); cell != trajectories.end(); cell += kMapStarts) {
        const auto votes = std::count_if(cell, cell + kMapStarts, [&](const MapTrajectory& one) {
          const Outcome living = one.swing > least_swing ? Outcome::limit_cycle : Outcome::coexistence;
          return (one.most_predators < fewest ? Outcome::partial_extinction : living) ==
                 true_regime(one.capacity, one.mortality);
        });
        right += 2 * static_cast<std::size_t>(votes) > kMapStarts ? 1 : 0;
      }
      best = std::max(best, right * kMapStarts / static_cast<double>(trajectories.size()));
    }
  }
  return best;
}

void time_fixed_horizon(benchmark::State& state) {
  constexpr double kTolerance = 1e-6;  // The same as ours.
  std::vector<MapTrajectory> trajectories = map_trajectories(kBaselineSide, kMapStarts);
  static const double horizon = [&] {
    for (int step = 0;; ++step) {
      const double trial = 100 * std::pow(1.15, step);
      run_to_horizon(trajectories, trial, kTolerance);
      if (share_right(trajectories) >= 0.99) return trial;
    }
  }();
  for ([[maybe_unused]] const auto iteration : state) run_to_horizon(trajectories, horizon, kTolerance);
  count_work(state, trajectories.size(), {});
  state.counters["horizon"] = horizon;
  state.counters["right"] = share_right(trajectories);
}

// From the sweep's text to the published file.
void time_whole_map(benchmark::State& state) {
  driver::RunOptions options;
  options.output = std::filesystem::temp_directory_path() / fmt::format("ecosweep_map_{}.h5", getpid());
  options.threads = static_cast<int>(state.range(0));
  options.force = true;
  driver::RunReport report;
  for ([[maybe_unused]] const auto iteration : state)
    report = driver::run(sweep::load_text(regime_map_sweep(kMapSide)), options);
  count_work(state, report.progress.total, report.tally);

  const std::vector<std::int8_t> regimes = store::ResultFile(options.output).read<std::int8_t>("regime");
  const std::vector<MapTrajectory> cells = map_trajectories(kMapSide, 1);
  double right = 0;
  for (std::size_t k = 0; k < cells.size(); ++k)
    right += static_cast<Outcome>(regimes[k]) == true_regime(cells[k].capacity, cells[k].mortality) ? 1 : 0;
  state.counters["right"] = right / static_cast<double>(cells.size());
  std::filesystem::remove(options.output);
}

}  // namespace

void register_regime_map() {
  benchmark::RegisterBenchmark("regime_map/odeint", time_fixed_horizon)
      ->UseRealTime()
      ->Unit(benchmark::kSecond);
  benchmark::RegisterBenchmark("regime_map/ecosweep", time_whole_map)
      ->ArgName("threads")
      ->RangeMultiplier(2)
      ->Range(1, omp_get_max_threads())
      ->UseRealTime()
      ->Unit(benchmark::kSecond);
}

}  // namespace ecosweep::bench
