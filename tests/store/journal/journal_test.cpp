#include "store/journal/journal.hpp"

#include <gtest/gtest.h>

#include "store/sample_tile.hpp"
#include "store/scratch_folder.hpp"

namespace ecosweep::store {
namespace {

class JournalTest : public testing::Test {
 protected:
  JournalTest() {
    const File file(path, File::Access::write);
    Journal journal(file, sample_header());
    for (const std::uint64_t tile : {2, 0, 3}) journal.append(sample_record(tile));
    whole = contents_of(path);
  }

  // Opens these bytes as a journal, appends tile 1, and lists the tiles that a later run then finds.
  [[nodiscard]] std::string tiles_after_resuming(const std::string& bytes) const {
    overwrite(path, bytes);
    const File file(path, File::Access::write);
    Journal(file, sample_header()).append(sample_record(1));
    const Journal reopened(file, sample_header());
    std::string tiles;
    for (const std::uint64_t tile : {1, 2, 0, 3}) tiles += reopened.has(tile) ? std::to_string(tile) : "";
    return tiles;
  }

  ScratchFolder folder;
  std::filesystem::path path = folder / "a.journal";
  std::size_t header_size = encode_journal_header(sample_header()).size();
  std::size_t record_size = sample_record(0).size();
  std::string whole;
};

TEST_F(JournalTest, SumsItsRecordsAndTakesEachTileOnce) {
  const File file(path, File::Access::write);
  Journal journal(file, sample_header());
  journal.append(sample_record(2));
  const JournalTotals totals = journal.totals();
  EXPECT_EQ(totals.tiles, 3);
  EXPECT_EQ(totals.trajectories, 18);
  EXPECT_EQ(totals.most_attractors, 2);
  EXPECT_EQ(totals.tally.steps, 300);
  EXPECT_EQ(contents_of(path), whole);
  EXPECT_THROW(journal.append(sample_record(4)), DamagedJournal);
}

TEST_F(JournalTest, ReadsAPartOfASection) {
  const File file(path, File::Access::write);
  const Journal journal(file, sample_header());
  std::vector<float> times(2);
  journal.read(3, Section::columns, 4 * sizeof(float), writable_bytes_of<float>(times));
  EXPECT_EQ(times, (std::vector<float>{5, 6}));
  EXPECT_THROW(journal.read(3, Section::columns, 5 * sizeof(float), writable_bytes_of<float>(times)),
               DamagedJournal);
}

TEST_F(JournalTest, KeepsTheWholeRecordsWhereverItIsCut) {
  for (std::size_t size = 0; size <= whole.size(); ++size) {
    const std::size_t kept = size < header_size ? 0 : (size - header_size) / record_size;
    EXPECT_EQ(tiles_after_resuming(whole.substr(0, size)), std::string("1203").substr(0, 1 + kept)) << size;
  }
}

TEST_F(JournalTest, LosesOnlyTheRecordThatIsDamaged) {
  for (std::size_t position = header_size; position < whole.size(); ++position) {
    std::string damaged = whole;
    damaged[position] ^= 0x10;
    EXPECT_EQ(tiles_after_resuming(damaged),
              std::string("1203").erase(1 + (position - header_size) / record_size, 1))
        << position;
  }
}

TEST_F(JournalTest, FindsRecordsBeyondAHoleOfAnyLength) {
  for (std::size_t zeros = 4085; zeros < 4105; ++zeros)
    EXPECT_EQ(tiles_after_resuming(std::string(whole).insert(header_size + record_size, zeros, '\0')),
              "1203");
}

TEST_F(JournalTest, DoesNotTakeADamagedHeaderForAnEmptyJournal) {
  for (std::size_t position = 0; position < header_size; ++position) {
    std::string damaged = whole;
    damaged[position] ^= 0x40;
    overwrite(path, damaged);
    const File file(path, File::Access::read);
    const JournalReader reader(file, {0, file.size()});
    EXPECT_FALSE(reader.header() || reader.is_stillborn()) << position;
  }
}

}  // namespace
}  // namespace ecosweep::store
