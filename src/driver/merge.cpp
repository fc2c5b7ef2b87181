#include "driver/merge.hpp"

#include <fmt/core.h>

#include <map>

#include "driver/assemble/publish.hpp"
#include "store/hdf5/result_file.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::driver {
namespace {

struct Part {
  std::filesystem::path path;
  store::Shard shard;
  store::ByteRange journal;
};

store::ResultFile open_part(const std::filesystem::path& path) {
  store::ResultFile file(path);
  if (file.complete()) {
    throw InputError(fmt::format("{} is a whole result, not a shard. Merge only what `run --shard I/N` wrote",
                                 path.string()));
  }
  return file;
}

// Empty if they are shards of one run.
std::string foreign_origin(const store::Identity& part, store::Identity first) {
  if (part.shard.count != first.shard.count)
    return fmt::format("a run cut into {} shards, not {}", part.shard.count, first.shard.count);
  first.shard = part.shard;
  return difference(part, first);
}

void require_every_shard(const std::map<std::uint32_t, Part>& parts, std::uint32_t count) {
  constexpr std::size_t kMostListed = 20;
  std::string list;
  std::size_t listed = 0;
  for (std::uint64_t index = 1; index <= count && listed < kMostListed; ++index) {
    if (!parts.contains(static_cast<std::uint32_t>(index)))
      list += fmt::format("{}{}/{}", listed++ > 0 ? ", " : "", index, count);
  }
  if (listed == 0) return;
  const std::size_t missing = count - parts.size();
  if (missing > listed) list += fmt::format(" and {} more", missing - listed);
  throw InputError(fmt::format("missing {} {}. Run {} with --shard, and give merge all {} parts",
                               missing == 1 ? "shard" : "shards", list, missing == 1 ? "it" : "them", count));
}

std::map<std::uint32_t, Part> open_parts(std::span<const std::filesystem::path> paths,
                                         const store::Identity& first, const std::filesystem::path& output) {
  std::map<std::uint32_t, Part> parts;
  for (const std::filesystem::path& path : paths) {
    std::error_code error;
    if (std::filesystem::equivalent(path, output, error))
      throw InputError(
          fmt::format("{} is both a part and the output. Choose another output with -o", path.string()));
    const store::ResultFile file = open_part(path);
    if (const std::string origin = foreign_origin(file.identity(), first); !origin.empty()) {
      throw InputError(fmt::format("{} does not belong with {}: it is from {}", path.string(),
                                   paths.front().string(), origin));
    }
    const store::Shard shard = file.identity().shard;
    const auto [known, is_new] = parts.try_emplace(shard.index, Part{path, shard, file.journal()});
    if (is_new) continue;
    throw InputError(fmt::format("shard {}/{} is repeated: {} and {}. Give it once", shard.index, shard.count,
                                 known->second.path.string(), path.string()));
  }
  require_every_shard(parts, first.shard.count);
  return parts;
}

void copy_tiles(const sweep::Plan& plan, const Part& part, store::Journal& journal, Team& team) {
  store::Identity identity = journal.header().identity;
  identity.shard = part.shard;
  const store::JournalHeader expected = describe_run(plan, identity);
  const store::File file(part.path, store::File::Access::read);
  store::JournalReader reader(file, part.journal);
  std::uint64_t trajectories = 0;
  if (reader.header() == expected) {
    while (const auto record = reader.next()) {
      if (team.should_stop()) return;
      journal.append(record->bytes);
      trajectories += record->header.trajectories;
    }
    if (trajectories == expected.trajectories) return;
  }
  throw InputError(fmt::format("{} is damaged. Copy it again, or run shard {}/{} again with --force",
                               part.path.string(), identity.shard.index, identity.shard.count));
}

// `--shard 1/1` gives a whole result, and a script that works for any N will merge it.
MergeReport copy_sole_part(const std::filesystem::path& path, const RunOptions& options) {
  const store::ResultFile file(path);
  MergeReport report{sweep::load_text(file.identity().sweep, {}, path), {}};
  report.run.summary = summarise(file);
  store::Output output(options.output, describe_run(report.plan, file.identity()), options.force,
                       options.on_notice);
  std::error_code error;
  std::filesystem::copy_file(path, output.draft_path(), error);
  if (error) throw RunError(fmt::format("cannot write {}: {}", options.output.string(), error.message()));
  store::File(output.draft_path(), store::File::Access::read).sync();
  output.publish();
  report.run.end = RunReport::End::written;
  return report;
}

}  // namespace

MergeReport merge(std::span<const std::filesystem::path> paths, const RunOptions& options) {
  if (paths.empty()) throw InputError("there are no parts to merge");
  if (paths.size() == 1 && store::ResultFile(paths.front()).complete())
    return copy_sole_part(paths.front(), options);
  store::Identity identity = open_part(paths.front()).identity();
  const std::map<std::uint32_t, Part> parts = open_parts(paths, identity, options.output);
  identity.shard = {};
  MergeReport report{sweep::load_text(identity.sweep, {}, paths.front()), {}};
  report.run = gather_and_publish(report.plan, describe_run(report.plan, identity), options,
                                  [&](store::Journal& journal, Team& team) {
                                    for (const auto& entry : parts)
                                      copy_tiles(report.plan, entry.second, journal, team);
                                  });
  return report;
}

}  // namespace ecosweep::driver
