// The parts of a run, each alone: the rates, the step kernel, the classifier and the writer.
#include <fmt/core.h>
#include <omp.h>
#include <unistd.h>

#include <map>
#include <mutex>

#include "driver/run.hpp"
#include "integrate/methods/step_kernel.hpp"
#include "integrate/parameter_point.hpp"
#include "integrate/trajectory/trajectory.hpp"
#include "problems.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::bench {
namespace {

// One trajectory, launched.
struct Launched {
  explicit Launched(const Problem& problem)
      : plan(sweep::load_text(problem.sweep)),
        system(plan, integrate::Coordinate::proportional),
        layout(system, false),
        parameter_point(system),
        trajectory(system, layout, plan.settings),
        start(system.size()) {
    parameter_point.update();
    plan.make_cursor()->start(0, {}, start);
    trajectory.launch(parameter_point, start);
    integrate::Request request;
    request.tolerance = plan.settings.tolerance;
    trajectory.request(request);
    trajectory.proceed();
  }

  sweep::Plan plan;
  integrate::System system;
  integrate::Layout layout;
  integrate::ParameterPoint parameter_point;
  integrate::Trajectory trajectory;
  std::vector<double> start;
};

void time_rates(benchmark::State& state, const Problem& problem) {
  Launched one(problem);
  std::vector<double> rates = one.start;
  one.start.push_back(1);
  for ([[maybe_unused]] const auto iteration : state)
    one.system.rates(one.start.data(), one.parameter_point.settled_coefficients(), rates.data());
  state.counters["evaluations"] = benchmark::Counter(1, benchmark::Counter::kIsIterationInvariantRate);
}

void time_kernel(benchmark::State& state, const Problem& problem, int width) {
  Launched one(problem);
  const integrate::StepKernel kernel(one.system, one.layout,
                                     integrate::choose_method(one.system, one.plan.settings), {width, 0});
  struct alignas(64) Vector {
    std::array<double, 8> lanes;
  };
  std::vector<Vector> storage(kernel.slots() * kernel.lanes() / 8 + 1);
  auto* block = reinterpret_cast<double*>(storage.data());
  constexpr int kSteps = 64;
  for ([[maybe_unused]] const auto iteration : state) {
    for (std::size_t slot = 0; slot < one.layout.count; ++slot)
      std::fill_n(block + slot * kernel.lanes(), kernel.lanes(), one.trajectory.segment()[slot]);
    for (int step = 0; step < kSteps; ++step) benchmark::DoNotOptimize(kernel(block));
  }
  const auto rate = [&](std::size_t each) {
    return benchmark::Counter(static_cast<double>(kSteps * kernel.lanes() * each),
                              benchmark::Counter::kIsIterationInvariantRate);
  };
  state.counters["steps"] = rate(1);
  state.counters["evaluations"] = rate(kernel.evaluations());
  state.counters["flops"] = rate(kernel.operations());
}

// Independent fused multiply-adds in registers: the most that a core can do.
void time_peak(benchmark::State& state, int width) {
  constexpr std::size_t kChains = 12;
  constexpr int kLinks = 64;
  jit::Routine routine(true);
  const model::Term factor = routine.load({2, kChains});
  std::vector<model::Term> chains;
  for (std::size_t k = 0; k < kChains; ++k) chains.push_back(routine.load({2, k}));
  for (int link = 0; link < kLinks; ++link) {
    for (model::Term& chain : chains) routine.compute(chain = chain * factor + factor);
  }
  for (std::size_t k = 0; k < kChains; ++k) routine.store({2, k}, chains[k]);
  const jit::Program program(std::vector<const jit::Routine*>{&routine}, {width, 1});
  alignas(64) std::array<double, 8 * (kChains + 1)> block{};
  for ([[maybe_unused]] const auto iteration : state) program[0](nullptr, nullptr, block.data());
  state.counters["flops"] =
      benchmark::Counter(2.0 * kChains * kLinks * width, benchmark::Counter::kIsIterationInvariantRate);
}

void time_classifier(benchmark::State& state, const std::string& text, const result::Tile& tile, int width) {
  const sweep::Plan plan = sweep::load_text(text);
  const solve::Solver solver(plan, {.vector_width = width});
  result::TileResult result = solver.solve(tile).value_or(result::TileResult{});
  for ([[maybe_unused]] const auto iteration : state) result = solver.solve(tile).value_or(result);
  count_work(state, tile.point_count * tile.start_count, result.tally);
}

// The journal and the result file, fed with tiles that were solved beforehand.
void time_writer(benchmark::State& state) {
  const sweep::Plan plan = sweep::load_text(regime_map_sweep(256));
  const solve::Solver solver(plan);
  std::map<std::uint64_t, std::optional<result::TileResult>> solved;
  std::mutex mutex;
  const auto recall = [&](const result::Tile& tile, const std::atomic<bool>*) {
    std::unique_lock lock(mutex);
    std::optional<result::TileResult>& result = solved[tile.first_point];
    lock.unlock();
    if (!result) result = solver.solve(tile);
    return result;
  };
  driver::RunOptions options;
  options.output = std::filesystem::temp_directory_path() / fmt::format("ecosweep_writer_{}.h5", getpid());
  options.threads = static_cast<int>(state.range(0));
  options.force = true;
  const auto run = [&] {
    return driver::run(plan, options, [&] { return driver::TileSolver{recall, solver.processor()}; });
  };
  const std::uint64_t trajectories = run().progress.total;
  for ([[maybe_unused]] const auto iteration : state) run();
  count_work(state, trajectories, {});
  std::filesystem::remove(options.output);
}

}  // namespace

void register_parts() {
  for (const Problem& problem : ensemble_problems())
    benchmark::RegisterBenchmark(("rates/" + problem.name).c_str(), time_rates, std::cref(problem));
  for (int width = 2; width <= jit::widest_vector(); width *= 2) {
    const std::string set = jit::instruction_set(width);
    benchmark::RegisterBenchmark(("peak/" + set).c_str(), time_peak, width);
    for (const Problem& problem : ensemble_problems())
      benchmark::RegisterBenchmark(fmt::format("kernel/{}/{}", problem.name, set).c_str(), time_kernel,
                                   std::cref(problem), width);
    benchmark::RegisterBenchmark(("classifier/regime_map/" + set).c_str(), time_classifier,
                                 regime_map_sweep(64), result::Tile{0, 4096, 0, 16}, width)
        ->Unit(benchmark::kMillisecond);
    benchmark::RegisterBenchmark(("classifier/pendulum/" + set).c_str(), time_classifier, pendulum_sweep(),
                                 result::Tile{0, 1, 0, 4096}, width)
        ->Unit(benchmark::kMillisecond);
  }
  for (const std::size_t species : {2, 5, 10, 20, 50}) {
    for (const std::string run : {"until = 30\n", ""})
      benchmark::RegisterBenchmark(
          fmt::format("growth/{}/{}", run.empty() ? "verdict" : "until", species).c_str(), time_classifier,
          community_sweep(species, run + "samples = 256"), result::Tile{0, 1, 0, 256}, 0);
  }
  for (const auto& [end, r] : {std::pair{"equilibrium", 10.0}, {"limit_cycle", 350.0}, {"chaos", 28.0}})
    benchmark::RegisterBenchmark(fmt::format("growth/end/{}", end).c_str(), time_classifier, lorenz_sweep(r),
                                 result::Tile{0, 1, 0, 32}, 0);
  benchmark::RegisterBenchmark("writer", time_writer)
      ->ArgName("threads")
      ->RangeMultiplier(2)
      ->Range(1, omp_get_max_threads())
      ->UseRealTime()
      ->Unit(benchmark::kMillisecond);
}

}  // namespace ecosweep::bench
