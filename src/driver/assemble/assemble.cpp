#include "driver/assemble/assemble.hpp"

#include <algorithm>

#include "driver/assemble/chunk_queue.hpp"
#include "driver/assemble/slab_filler.hpp"

namespace ecosweep::driver {
namespace {

// A shard's work must not grow with the whole sweep, so it leaves out sampled values that outnumber both
// this and its own trajectories.
constexpr std::uint64_t kFewSampledCells = 1 << 20;

// Jobs are numbered through the slabs of every filler. Returns false once past the last.
bool do_job(const SlabFillers& fillers, std::uint64_t job) {
  for (const auto& filler : fillers) {
    if (job < filler->slab_count()) {
      filler->fill(job);
      return true;
    }
    job -= filler->slab_count();
  }
  return false;
}

}  // namespace

std::optional<Summary> assemble(const sweep::Plan& plan, const store::Journal& journal,
                                const std::filesystem::path& path, Team& team) {
  const FinishedTiles tiles(plan, journal, team);
  const store::Layout layout(plan, tiles.most_attractors(), journal.header().identity.shard.count == 1);
  store::ResultWriter writer(path, layout);
  ChunkQueue queue(writer, team);
  std::atomic<std::uint64_t> next_job = 0;
  std::mutex summary_mutex;
  Summary summary;

  team.run([&](bool leader) {
    std::optional<ChunkQueue::Sender> sender;
    if (leader) {
      writer.define(plan, journal);
    } else {
      sender.emplace(queue);
    }
    store::ChunkPacker packer;
    const auto emit = [&](const store::ChunkPlace& place, store::Bytes values) {
      std::optional<store::PackedChunk> chunk = packer.pack(layout.variables()[place.variable], values);
      if (chunk && leader) writer.write(place, *chunk);
      if (chunk && !leader) queue.send(place, std::move(*chunk));
      if (leader) queue.drain();
    };
    const FillContext context{plan, layout, tiles, emit};
    Summary seen;
    // The longest jobs come first, so that the threads end together.
    SlabFillers fillers;
    add_point_fillers(fillers, context, seen);
    add_sampled_fillers(fillers, context, std::max(journal.header().trajectories, kFewSampledCells));
    add_trajectory_fillers(fillers, context);
    while (!team.should_stop() && do_job(fillers, next_job++)) {
    }
    if (leader) queue.drain_to_the_end();
    const std::scoped_lock lock(summary_mutex);
    summary += seen;
  });

  if (team.should_stop()) return std::nullopt;
  writer.finish();
  return summary;
}

}  // namespace ecosweep::driver
