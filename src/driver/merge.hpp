#pragma once

#include <filesystem>
#include <span>

#include "driver/run.hpp"

namespace ecosweep::driver {

struct MergeReport {
  sweep::Plan plan;
  RunReport run;
};

/// Joins all the shards of one sweep, in any order, into the result of an undivided run. The engine, shard
/// and ranks of `options` play no part. Throws `InputError`, naming a part that is missing, repeated, foreign
/// or damaged.
MergeReport merge(std::span<const std::filesystem::path> paths, const RunOptions& options);

}  // namespace ecosweep::driver
