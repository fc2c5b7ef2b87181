#include "store/output.hpp"

#include <gmock/gmock.h>

#include "store/sample_tile.hpp"
#include "store/scratch_folder.hpp"

namespace ecosweep::store {
namespace {

using testing::HasSubstr;

class OutputTest : public testing::Test {
 protected:
  static std::string refusal(const std::filesystem::path& output,
                             const JournalHeader& header = sample_header()) {
    try {
      const Output claimed(output, header, false, {});
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }

  void interrupt_a_run() const { Output(path, sample_header(), true, {}).journal().append(sample_record(0)); }

  ScratchFolder folder;
  std::filesystem::path path = folder / "out.h5";
};

TEST_F(OutputTest, RefusesWhatCannotBeWrittenAndLeavesNothing) {
  EXPECT_THAT(refusal(folder / "missing/out.h5"), HasSubstr("there is no folder"));
  EXPECT_THAT(refusal(folder / ""), HasSubstr("it is a folder"));
  EXPECT_THAT(refusal(folder / std::string(300, 'a')), HasSubstr("too long"));
  EXPECT_EQ(refusal(path), "accepted");
  EXPECT_EQ(folder.file_count(), 0);
}

TEST_F(OutputTest, KeepsAnOldResultUntilTheNewOneIsPublished) {
  overwrite(path, "old");
  EXPECT_THAT(refusal(path), HasSubstr("--force"));
  EXPECT_EQ(folder.file_count(), 1);
  Output output(path, sample_header(), true, {});
  overwrite(output.draft_path(), "new");
  EXPECT_EQ(contents_of(path), "old");
  output.publish();
  EXPECT_EQ(contents_of(path), "new");
  EXPECT_EQ(folder.file_count(), 1);
}

TEST_F(OutputTest, AdmitsOneRunAtATimeUnderAnyName) {
  std::filesystem::create_symlink("out.h5", folder / "link.h5");
  {
    const Output first(path, sample_header(), false, {});
    EXPECT_THAT(refusal(path), HasSubstr("another run is writing"));
    EXPECT_THAT(refusal(folder / "link.h5"), HasSubstr("another run is writing"));
    EXPECT_TRUE(find_unfinished_run(path).value().running);
  }
  EXPECT_EQ(refusal(path), "accepted");
}

TEST_F(OutputTest, NeverMixesInOrDropsADifferentRun) {
  interrupt_a_run();
  const std::string journal = contents_of(journal_path(path));
  std::vector<JournalHeader> others(4, sample_header());
  others[0].identity.sweep = "[model]\nname = 'b'\n";
  others[1].identity.engine = "odeint";
  others[2].identity.version = "2.0.0";
  others[3].identity.shard = {1, 2};
  EXPECT_THAT(refusal(path, others[0]), HasSubstr("another sweep (with `name = 'a'`, not `name = 'b'`)"));
  EXPECT_THAT(refusal(path, others[1]), HasSubstr("another engine (simd, not odeint)"));
  EXPECT_THAT(refusal(path, others[2]), HasSubstr("another version"));
  EXPECT_THAT(refusal(path, others[3]), HasSubstr("another shard"));
  EXPECT_EQ(contents_of(journal_path(path)), journal);

  std::string told;
  Output forced(path, others[0], true, [&](const std::string& notice) { told = notice; });
  EXPECT_THAT(told, HasSubstr("discarding"));
  EXPECT_EQ(forced.journal().totals().tiles, 0);
}

TEST_F(OutputTest, ResumesItsOwnRunEvenWithForce) {
  interrupt_a_run();
  const UnfinishedRun run = find_unfinished_run(path).value();
  EXPECT_FALSE(run.running);
  EXPECT_EQ(run.trajectories_done, 6);
  EXPECT_TRUE(Output(path, sample_header(), true, {}).journal().has(0));
}

TEST_F(OutputTest, SparesAStrangersFileWithTheJournalsName) {
  overwrite(journal_path(path), "Dear diary");
  EXPECT_THAT(refusal(path), HasSubstr("not a journal"));
  EXPECT_EQ(contents_of(journal_path(path)), "Dear diary");
}

}  // namespace
}  // namespace ecosweep::store
