#include "driver/run.hpp"

#include <fmt/core.h>

#include <chrono>
#include <condition_variable>
#include <thread>

#include "driver/assemble/publish.hpp"
#include "driver/mpi/remote.hpp"

namespace ecosweep::driver {
namespace {

using Clock = std::chrono::steady_clock;

// Calls `tick` now and then until the thread is destroyed. It also passes the user's wish to stop on to
// threads that are deep in a tile.
std::jthread start_ticker(Team& team, std::function<void()> tick) {
  static constexpr std::chrono::milliseconds kInterval{100};
  return std::jthread([&team, tick = std::move(tick)](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any alarm;
    while (
        !alarm.wait_for(lock, stop, kInterval, [&] { return stop.stop_requested() || team.should_stop(); }))
      team.guard(tick);
  });
}

void solve_tiles(const Tiling& tiling, const TileSolver& solver, TileQueue& queue, Team& team) {
  team.run([&](bool) {
    store::RecordEncoder encoder(solver.processor, tiling.splits_points());
    for (std::optional<std::uint64_t> tile = queue.trade({}); tile && !team.should_stop();) {
      const std::optional<result::TileResult> result = solver.solve(tiling.tile(*tile), &team.flag());
      if (!result) return team.stop();
      tile = queue.trade(encoder.encode(*tile, *result));
    }
  });
}

// Rank 0 reports a failure, so that the user reads it once.
RunReport assist(const Tiling& tiling, const store::JournalHeader& header, const RunOptions& options,
                 const std::function<TileSolver()>& make_solver) {
  RemoteQueue queue(*options.ranks, header);
  try {
    Team team(options.threads, options.cancel);
    const std::jthread ticker = start_ticker(team, [] {});
    solve_tiles(tiling, make_solver(), queue, team);
    queue.leave(team.should_stop());
  } catch (const std::exception& error) {
    queue.fail(error.what());
  }
  RunReport report;
  report.end = RunReport::End::assisted;
  return report;
}

}  // namespace

RunReport run(const sweep::Plan& plan, const RunOptions& options,
              const std::function<TileSolver()>& make_solver) {
  const store::JournalHeader header = describe_run(
      plan, {plan.text, std::string(name_of(options.engine)), store::this_version(), options.shard});
  const Tiling tiling(plan);
  if (options.ranks != nullptr && options.ranks->rank() != 0)
    return assist(tiling, header, options, make_solver);

  Coordinator coordinator(options.ranks, header);
  Progress progress;
  RunReport report = gather_and_publish(plan, header, options, [&](store::Journal& journal, Team& team) {
    progress.total = header.trajectories;
    progress.done = progress.resumed = journal.totals().trajectories;
    if (progress.resumed > 0 && options.on_notice) {
      options.on_notice(fmt::format("resuming {}: {}% was done", options.output.string(),
                                    100 * progress.resumed / progress.total));
    }
    if (progress.done == progress.total) return;

    const TileSolver solver = make_solver();
    const auto report_progress = [&, started = Clock::now()] {
      progress.done = journal.totals().trajectories;
      progress.seconds = std::chrono::duration<double>(Clock::now() - started).count();
      if (options.on_progress) options.on_progress(progress);
    };
    JournalQueue queue(tiling, journal);
    {
      const std::jthread ticker = start_ticker(team, report_progress);
      std::jthread server;
      if (coordinator.has_assistants()) server = std::jthread([&] { coordinator.serve(&queue, team); });
      solve_tiles(tiling, solver, queue, team);
    }
    team.throw_failure();
    report_progress();
  });
  report.progress = progress;
  return report;
}

std::string_view name_of(solve::Engine engine) { return engine == solve::Engine::simd ? "simd" : "odeint"; }

}  // namespace ecosweep::driver
