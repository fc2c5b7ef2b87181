#include <gmock/gmock.h>
#include <sys/resource.h>

#include <csignal>

#include "driver/assemble/publish.hpp"
#include "driver/merge.hpp"
#include "driver/schedule/tiling.hpp"
#include "driver/synthetic_run.hpp"
#include "store/output.hpp"
#include "store/scratch_folder.hpp"

namespace ecosweep::driver {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

// Makes writes past a size fail, as they do on a full disk.
class FileSizeLimit {
 public:
  explicit FileSizeLimit(rlim_t bytes) {
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    getrlimit(RLIMIT_FSIZE, &former_);
    const rlimit limit = {bytes, former_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
  }
  FileSizeLimit(const FileSizeLimit&) = delete;
  FileSizeLimit& operator=(const FileSizeLimit&) = delete;
  ~FileSizeLimit() { setrlimit(RLIMIT_FSIZE, &former_); }

 private:
  rlimit former_ = {};
};

// The parameter says whether points span several tiles.
class DisturbedRun : public testing::TestWithParam<bool> {
 protected:
  DisturbedRun() {
    run_synthetic(plan, options_for(folder / "whole.h5"));
    expected = fingerprints(folder / "whole.h5");
  }

  std::vector<std::filesystem::path> run_shards(std::uint32_t count) {
    std::vector<std::filesystem::path> parts;
    for (std::uint32_t index = count; index > 0; --index) {
      RunOptions part = options_for(folder / (std::to_string(index) + "-of-" + std::to_string(count)), 2);
      part.shard = {index, count};
      run_synthetic(plan, part);
      parts.push_back(part.output);
    }
    return parts;
  }

  // One of two shards, as another version of the program would write it.
  std::filesystem::path shard_of_version(std::uint32_t index, const std::string& version) {
    RunOptions part = options_for(folder / (version + "-" + std::to_string(index)));
    part.shard = {index, 2};
    const Tiling tiling(plan);
    store::RecordEncoder encoder("synthetic", tiling.splits_points());
    gather_and_publish(plan, describe_run(plan, {plan.text, "simd", version, part.shard}), part,
                       [&](store::Journal& journal, Team&) {
                         for (std::uint64_t tile = index - 1; tile < tiling.count(); tile += 2)
                           journal.append(encoder.encode(tile, solve_synthetic(plan, tiling.tile(tile))));
                       });
    return part.output;
  }

  store::ScratchFolder folder;
  sweep::Plan plan =
      GetParam() ? synthetic_plan(2, 1, 1'500, R"(store = ["final_state"])") : synthetic_plan(20, 30, 5);
  RunOptions options = options_for(folder / "out.h5", 5);
  std::map<std::string, std::string> expected;
};

TEST_P(DisturbedRun, SolvesEachTileOnceThroughManyInterruptions) {
  std::atomic<bool> cancel = false;
  std::atomic<std::uint64_t> solved = 0;
  options.cancel = &cancel;
  int interruptions = 0;
  const auto cancel_now_and_then = [&] {
    if (++solved % 3 == 0) cancel = true;
  };
  while (run_synthetic(plan, options, cancel_now_and_then).end == RunReport::End::interrupted) {
    ASSERT_FALSE(std::filesystem::exists(options.output));
    ASSERT_LT(++interruptions, 100);
    cancel = false;
  }
  EXPECT_GT(interruptions, 0);
  EXPECT_EQ(solved, Tiling(plan).count());
  EXPECT_EQ(fingerprints(options.output), expected);
}

TEST_P(DisturbedRun, PassesOnWhatASolverThrows) {
  EXPECT_THROW(run_synthetic(plan, options, [] { throw std::bad_alloc(); }), std::bad_alloc);
  EXPECT_EQ(folder.file_count(), 1);
}

TEST_P(DisturbedRun, ResumesWhereverTheDiskFills) {
  const std::uint64_t size = std::filesystem::file_size(folder / "whole.h5");
  store::overwrite(options.output, "old");
  options.force = true;
  for (std::uint64_t room = 10; room < size * 9 / 10; room += size / 13) {
    const FileSizeLimit limit(room);
    EXPECT_THAT([&] { run_synthetic(plan, options); }, ThrowsMessage<RunError>(HasSubstr("File too large")))
        << room;
  }
  EXPECT_EQ(store::contents_of(options.output), "old");
  EXPECT_EQ(folder.file_count(), 3);
  run_synthetic(plan, options, [] { ADD_FAILURE() << "a tile was lost"; });
  EXPECT_EQ(fingerprints(options.output), expected);
}

TEST_P(DisturbedRun, FinishesAfterAKillJustAfterPublishing) {
  run_synthetic(plan, options, [&] {
    std::error_code already_there;
    std::filesystem::create_hard_link(store::journal_path(options.output), folder / "kept", already_there);
  });
  EXPECT_THROW(run_synthetic(plan, options), InputError);
  std::filesystem::rename(folder / "kept", store::journal_path(options.output));
  EXPECT_EQ(run_synthetic(plan, options).end, RunReport::End::written);
  EXPECT_EQ(fingerprints(options.output), expected);
}

TEST_P(DisturbedRun, MergesShardsIntoTheSameValues) {
  // With 13 there are more shards than tiles.
  for (const std::uint32_t count : {1, 3, 13}) {
    options.force = true;
    const MergeReport report = merge(run_shards(count), options);
    EXPECT_EQ(fingerprints(options.output), expected);
    EXPECT_TRUE(store::ResultFile(options.output).complete());
    EXPECT_EQ(report.run.summary.outcomes, summarise(store::ResultFile(folder / "whole.h5")).outcomes);
  }
}

TEST_P(DisturbedRun, MergesShardsOfAnyOneVersion) {
  std::vector parts{shard_of_version(1, "0.0.1"), shard_of_version(2, "0.0.2")};
  EXPECT_THAT([&] { merge(parts, options); }, ThrowsMessage<InputError>(HasSubstr("another version")));
  parts[1] = shard_of_version(2, "0.0.1");
  merge(parts, options);
  EXPECT_EQ(fingerprints(options.output), expected);
  EXPECT_EQ(store::ResultFile(options.output).identity().version, "0.0.1");
}

TEST_P(DisturbedRun, LeavesBlankInAShardWhatOthersCompute) {
  const store::ResultFile shard(run_shards(2).back());
  EXPECT_FALSE(shard.complete());
  const Tiling tiling(plan);
  const store::Range own = tiling.trajectories(2);
  const store::Range other = tiling.trajectories(1);
  EXPECT_EQ(shard.read<std::int8_t>("outcome", own.first, own.count),
            store::ResultFile(folder / "whole.h5").read<std::int8_t>("outcome", own.first, own.count));
  EXPECT_THAT(shard.read<std::int8_t>("outcome", other.first, other.count), testing::Each(0));
  EXPECT_THAT(shard.read<std::int32_t>("basin", other.first, other.count), testing::Each(-1));
  EXPECT_EQ(shard.read<std::int8_t>("regime").at(tiling.tile(1).first_point), 0);
}

TEST_P(DisturbedRun, NamesThePartThatCannotBeMerged) {
  const std::vector<std::filesystem::path> parts = run_shards(3);
  const auto refuses = [&](const std::vector<std::filesystem::path>& given, const std::string& cause) {
    EXPECT_THAT([&] { merge(given, options); }, ThrowsMessage<InputError>(HasSubstr(cause)));
    EXPECT_FALSE(std::filesystem::exists(options.output));
  };
  refuses({parts[0], parts[2]}, "missing shard 2/3");
  refuses({parts[0], parts[1], parts[2], parts[1]}, "shard 2/3 is repeated");
  refuses({parts[0], parts[1], folder / "whole.h5"}, "whole.h5 is a whole result");
  refuses({parts[0], run_shards(2)[0]}, "cut into 2 shards, not 3");

  RunOptions stranger = options_for(folder / "stranger");
  stranger.shard = {1, 3};
  run_synthetic(synthetic_plan(2, 2, 2), stranger);
  refuses({parts[0], parts[1], stranger.output}, "stranger does not belong");

  std::string damaged = store::contents_of(parts[1]);
  const store::ByteRange journal = store::ResultFile(parts[1]).journal();
  damaged[journal.offset + journal.size - 1] ^= 1;
  store::overwrite(parts[1], damaged);
  refuses(parts, "2-of-3 is damaged");
}

INSTANTIATE_TEST_SUITE_P(PointsSpanTiles, DisturbedRun, testing::Bool());

TEST(DiskLimit, RefusesAHugeSweepBeforeWritingAnything) {
  const store::ScratchFolder folder;
  const sweep::Plan plan = synthetic_plan(1'000'000, 1'000'000, 1);
  EXPECT_THAT([&] { run_synthetic(plan, options_for(folder / "out.h5")); },
              ThrowsMessage<InputError>(HasSubstr("the limit is 16 TB")));
  EXPECT_EQ(folder.file_count(), 0);
}

}  // namespace
}  // namespace ecosweep::driver
