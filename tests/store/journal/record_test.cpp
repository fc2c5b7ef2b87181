#include <gmock/gmock.h>

#include "store/sample_tile.hpp"

namespace ecosweep::store {
namespace {

using testing::ElementsAre;

Bytes section_of(const std::vector<std::uint8_t>& record, Section section) {
  const RecordHeader header = parse_record_header(record).value();
  return Bytes(record).subspan(header.offset_of(section), header.size_of(section));
}

std::vector<std::uint64_t> bits_of(const result::Attractor& attractor) {
  std::vector<double> figures = {attractor.period, attractor.exponent, attractor.frequency};
  std::vector<std::uint64_t> bits = {static_cast<std::uint64_t>(attractor.outcome),
                                     attractor.stable,
                                     attractor.continuum,
                                     attractor.family,
                                     attractor.starts,
                                     attractor.first_start};
  for (const result::StateFigures& state : attractor.states) {
    figures.insert(figures.end(), {state.min, state.mean, state.max, state.point, state.resolution});
    bits.insert(bits.end(), {state.survives, state.is_angle});
  }
  for (const double figure : figures) bits.push_back(std::bit_cast<std::uint64_t>(figure));
  return bits;
}

TEST(Record, KeepsEveryBitOfItsAttractors) {
  const std::vector<std::uint8_t> record = sample_record(3);
  PointDecoder decoder(section_of(record, Section::points), 2);
  const PointEnds first = decoder.next();
  ASSERT_EQ(first.attractors.size(), 2);
  for (std::size_t i = 0; i < 2; ++i)
    EXPECT_EQ(bits_of(first.attractors[i]), bits_of(sample_tile().attractors[0][i]));
  const PointEnds second = decoder.next();
  EXPECT_TRUE(second.attractors.empty());
  EXPECT_EQ(second.undecided, 2);
  EXPECT_EQ(second.failed, 1);
  EXPECT_THROW(decoder.next(), DamagedJournal);
}

TEST(Record, GivesLabelsFromTheMiddleOfARun) {
  const std::vector<std::uint8_t> record = sample_record(0);
  std::vector<std::int8_t> outcome(4);
  std::vector<std::int32_t> basin(4);
  decode_labels(section_of(record, Section::labels), 1, outcome, basin);
  EXPECT_THAT(outcome, ElementsAre(5, 2, 13, 14));
  EXPECT_THAT(basin, ElementsAre(0, 1, -1, -1));
  EXPECT_THROW(decode_labels(section_of(record, Section::labels), 3, outcome, basin), DamagedJournal);
}

TEST(Record, NoticesAnyFlippedBit) {
  const std::vector<std::uint8_t> record = sample_record(1);
  EXPECT_TRUE(is_whole(parse_record_header(record).value(), record));
  for (std::size_t bit = 0; bit < 8 * record.size(); ++bit) {
    std::vector<std::uint8_t> damaged = record;
    damaged[bit / 8] ^= 1U << bit % 8;
    const std::optional<RecordHeader> header = parse_record_header(damaged);
    EXPECT_FALSE(header && is_whole(*header, damaged)) << bit;
  }
}

TEST(Record, TakesFewBytesForAnEquilibrium) {
  constexpr std::size_t kPoints = 1000;
  constexpr std::size_t kStarts = 16;
  result::Attractor equilibrium = sample_tile().attractors[0][1];
  equilibrium.starts = kStarts;
  equilibrium.exponent = -1;
  equilibrium.states[1] = equilibrium.states[0];
  result::TileResult result;
  result.tile = {0, kPoints, 0, kStarts};
  result.outcome.assign(kPoints * kStarts, equilibrium.outcome);
  result.basin.assign(kPoints * kStarts, 0);
  result.attractors.assign(kPoints, {equilibrium});
  EXPECT_LT(RecordEncoder("", false).encode(0, result).size(), 42 * kPoints);
}

}  // namespace
}  // namespace ecosweep::store
