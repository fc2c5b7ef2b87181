#include "driver/assemble/publish.hpp"

#include <fmt/core.h>

#include "driver/assemble/assemble.hpp"
#include "driver/schedule/tiling.hpp"
#include "store/disk.hpp"

namespace ecosweep::driver {
namespace {

// The estimate of a typical run may be several times too high, so only the certain need is refused.
void check_room(const sweep::Plan& plan, store::Output& output, const RunOptions& options) {
  std::error_code error;
  const std::filesystem::space_info space = std::filesystem::space(output.folder(), error);
  if (error || space.capacity == 0) return;
  const auto room = static_cast<double>(space.available + output.journal().size());
  const store::DiskEstimate need = store::estimate_disk(plan);
  const double share = 1.0 / options.shard.count;
  if (need.peak * share <= room) return;
  const std::string shortage = fmt::format("the run needs about {} of disk space, and {} is free for {}",
                                           store::describe_bytes(need.peak * share),
                                           store::describe_bytes(room), options.output.string());
  if (need.least * share > room) throw RunError(shortage + ". Make room, or choose another disk with -o");
  if (options.on_notice) options.on_notice("warning: " + shortage);
}

RunReport finish(const sweep::Plan& plan, store::Output& output, Team& team, const RunOptions& options) {
  const store::JournalTotals totals = output.journal().totals();
  RunReport report;
  report.progress.done = totals.trajectories;
  report.progress.total = output.journal().header().trajectories;
  report.tally = totals.tally;
  if (!team.should_stop()) {
    if (report.progress.done != report.progress.total) throw store::DamagedJournal();
    if (totals.processors.size() > 1 && options.on_notice) {
      options.on_notice(
          "warning: parts of this result come from different kinds of processor, so its last digits "
          "may differ from those of a run on one kind");
    }
    if (const std::optional<Summary> summary = assemble(plan, output.journal(), output.draft_path(), team)) {
      output.publish();
      report.summary = *summary;
      report.end = RunReport::End::written;
      return report;
    }
  }
  output.suspend();
  return report;
}

}  // namespace

store::JournalHeader describe_run(const sweep::Plan& plan, store::Identity identity) {
  store::require_within_disk_limit(plan);
  const Tiling tiling(plan);
  const std::uint64_t trajectories = tiling.trajectories_in(identity.shard);
  return {std::move(identity), tiling.count(), trajectories};
}

RunReport gather_and_publish(const sweep::Plan& plan, const store::JournalHeader& run,
                             const RunOptions& options,
                             const std::function<void(store::Journal&, Team&)>& gather) {
  store::Output output(options.output, run, options.force, options.on_notice);
  check_room(plan, output, options);
  Team team(options.threads, options.cancel);
  try {
    gather(output.journal(), team);
    return finish(plan, output, team, options);
  } catch (const store::DamagedJournal&) {
    throw;
  } catch (const RunError& error) {
    if (output.journal().totals().tiles == 0) throw;
    throw RunError(
        fmt::format("{}\nThe finished work is kept in {}. Once that is mended, the same command resumes it.",
                    error.what(), output.journal().file().path().string()));
  }
}

}  // namespace ecosweep::driver
