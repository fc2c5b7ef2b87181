#include "store/journal/record.hpp"

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>

#include "result/outcome.hpp"

namespace ecosweep::store {
namespace {

using result::Attractor;
using result::StateFigures;

static_assert(std::has_unique_object_representations_v<RecordHeader>, "Padding would spoil the checksum.");

// Far above any tile, and low enough that sizes cannot overflow when they are added.
constexpr std::uint64_t kLargestSection = std::uint64_t{1} << 40;

std::uint32_t checksum_of(const RecordHeader& header) {
  return checksum(bytes_of(std::span(&header, 1)).subspan(offsetof(RecordHeader, body_checksum)));
}

// Some figures and two flags. At an equilibrium most figures repeat the one before, so a leading byte marks
// those that differ, and only they follow.
template <std::size_t Count>
struct Figures {
  static constexpr unsigned kFirstFlag = 0x40;
  static constexpr unsigned kSecondFlag = 0x80;

  std::array<double, Count> values;
  bool first_flag;
  bool second_flag;

  void put(ByteWriter& writer) const {
    const std::span<std::uint8_t> room = writer.room(1 + sizeof(values));
    unsigned marks = (first_flag ? kFirstFlag : 0) | (second_flag ? kSecondFlag : 0);
    std::size_t size = 1;
    std::uint64_t previous = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; ++i) {
      const auto bits = std::bit_cast<std::uint64_t>(values[i]);
      if (bits == std::exchange(previous, bits)) continue;
      marks |= 1U << i;
      std::memcpy(&room[size], &bits, sizeof(bits));
      size += sizeof(bits);
    }
    room[0] = static_cast<std::uint8_t>(marks);
    writer.advance(size);
  }

  [[gnu::always_inline]] static Figures take(ByteReader& reader) {
    const unsigned marks = reader.take<std::uint8_t>();
    Figures figures{{}, (marks & kFirstFlag) != 0, (marks & kSecondFlag) != 0};
    double previous = 0;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Count; ++i) {
      if ((marks >> i & 1) != 0) previous = reader.take<double>();
      figures.values[i] = previous;
    }
    return figures;
  }
};

Outcome take_outcome(ByteReader& reader) {
  const auto code = reader.take<std::uint8_t>();
  if (code >= result::kOutcomeNames.size()) throw DamagedJournal();
  return static_cast<Outcome>(code);
}

void put_attractor(ByteWriter& writer, const Attractor& attractor, bool mergeable) {
  writer.put(attractor.outcome);
  writer.put_count(attractor.starts);
  writer.put_count(attractor.first_start);
  // A figure that repeats the one before takes no room, and so is how the first release wrote no family.
  const double family = attractor.family == 0 ? attractor.period : -static_cast<double>(attractor.family);
  Figures<4>{{attractor.frequency, attractor.exponent, attractor.period, family},
             attractor.stable,
             attractor.continuum}
      .put(writer);
  for (const StateFigures& state : attractor.states) {
    Figures<5>{{mergeable ? state.resolution : 0, state.min, state.mean, state.max, state.point},
               state.survives,
               state.is_angle}
        .put(writer);
  }
}

void take_attractor(ByteReader& reader, Attractor& attractor) {
  attractor.outcome = take_outcome(reader);
  attractor.starts = reader.take_count();
  attractor.first_start = reader.take_count();
  const auto own = Figures<4>::take(reader);
  attractor.frequency = own.values[0];
  attractor.exponent = own.values[1];
  attractor.period = own.values[2];
  attractor.family =
      own.values[3] < 0 ? static_cast<std::uint32_t>(std::min<double>(-own.values[3], UINT32_MAX)) : 0;
  attractor.stable = own.first_flag;
  attractor.continuum = own.second_flag;
  for (StateFigures& state : attractor.states) {
    const auto [values, survives, is_angle] = Figures<5>::take(reader);
    state.resolution = values[0];
    state.min = values[1];
    state.mean = values[2];
    state.max = values[3];
    state.point = values[4];
    state.survives = survives;
    state.is_angle = is_angle;
  }
}

// Neighbouring trajectories mostly end alike, so labels are stored as runs.
void put_labels(ByteWriter& writer, std::span<const Outcome> outcome, std::span<const std::int32_t> basin) {
  for (std::size_t first = 0, end = 0; first < outcome.size(); first = end) {
    while (end < outcome.size() && outcome[end] == outcome[first] && basin[end] == basin[first]) ++end;
    writer.put_count(end - first);
    writer.put(outcome[first]);
    writer.put_count(static_cast<std::uint32_t>(basin[first] + 1));
  }
}

void put_points(ByteWriter& writer, const result::TileResult& result, bool mergeable) {
  const std::uint64_t starts = result.tile.start_count;
  for (std::size_t point = 0; point < result.attractors.size(); ++point) {
    const std::vector<Attractor>& attractors = result.attractors[point];
    std::uint64_t without_verdict = starts;
    for (const Attractor& attractor : attractors) without_verdict -= attractor.starts;
    const auto outcomes = std::span(result.outcome).subspan(point * starts, without_verdict > 0 ? starts : 0);
    writer.put_count(static_cast<std::uint64_t>(std::ranges::count(outcomes, Outcome::undecided)));
    writer.put_count(static_cast<std::uint64_t>(std::ranges::count(outcomes, Outcome::failed)));
    writer.put_count(attractors.size());
    for (const Attractor& attractor : attractors) put_attractor(writer, attractor, mergeable);
  }
}

}  // namespace

std::uint64_t RecordHeader::offset_of(Section section) const {
  return std::accumulate(section_sizes.begin(), section_sizes.begin() + static_cast<int>(section),
                         std::uint64_t{sizeof(RecordHeader)});
}

std::uint64_t RecordHeader::size() const { return offset_of(Section::points) + size_of(Section::points); }

std::optional<RecordHeader> parse_record_header(Bytes bytes) {
  if (bytes.size() < sizeof(RecordHeader)) return std::nullopt;
  const auto header = ByteReader(bytes).take<RecordHeader>();
  if (header.mark != kRecordMark || header.header_checksum != checksum_of(header)) return std::nullopt;
  if (std::ranges::max(header.section_sizes) > kLargestSection) return std::nullopt;
  return header;
}

bool is_whole(const RecordHeader& header, Bytes record) {
  return record.size() == header.size() &&
         checksum(record.subspan(sizeof(RecordHeader))) == header.body_checksum;
}

RecordEncoder::RecordEncoder(const std::string& processor, bool mergeable)
    : processor_(checksum(bytes_of<char>(processor))), mergeable_(mergeable) {}

Bytes RecordEncoder::encode(std::uint64_t tile, const result::TileResult& result) {
  RecordHeader header;
  header.processor = processor_;
  header.tile = tile;
  header.trajectories = result.tile.point_count * result.tile.start_count;
  header.tally = result.tally;
  for (const auto& attractors : result.attractors)
    header.most_attractors = std::max<std::uint64_t>(header.most_attractors, attractors.size());

  ByteWriter writer(buffer_);
  writer.put(header);
  const auto end_section = [&](Section section) {
    header.section_sizes[static_cast<std::size_t>(section)] = writer.size() - header.offset_of(section);
  };
  writer.put_bytes(bytes_of<float>(result.verdict_time));
  writer.put_bytes(bytes_of<result::Rule>(result.rule));
  end_section(Section::columns);
  writer.put_bytes(bytes_of<double>(result.final_state));
  end_section(Section::final_state);
  put_labels(writer, result.outcome, result.basin);
  end_section(Section::labels);
  put_points(writer, result, mergeable_);
  end_section(Section::points);

  const std::span<std::uint8_t> record = writer.written();
  header.body_checksum = checksum(record.subspan(sizeof(header)));
  header.header_checksum = checksum_of(header);
  std::memcpy(record.data(), &header, sizeof(header));
  return record;
}

void decode_labels(Bytes section, std::uint64_t first, std::span<std::int8_t> outcome,
                   std::span<std::int32_t> basin) {
  ByteReader reader(section);
  for (std::size_t filled = 0; filled < outcome.size();) {
    const std::uint64_t run = reader.take_count();
    const auto code = static_cast<std::int8_t>(take_outcome(reader));
    const auto slot = static_cast<std::int32_t>(reader.take_count() - 1);
    const std::uint64_t skipped = std::min(first, run);
    first -= skipped;
    const std::size_t count = std::min(run - skipped, outcome.size() - filled);
    std::fill_n(outcome.data() + filled, count, code);
    std::fill_n(basin.data() + filled, count, slot);
    filled += count;
  }
}

PointEnds PointDecoder::next() {
  PointEnds ends;
  ends.undecided = reader_.take_count();
  ends.failed = reader_.take_count();
  const std::uint64_t count = reader_.take_count();
  if (count > reader_.remaining()) throw DamagedJournal();
  for (std::size_t i = 0; i < count; ++i) {
    if (i == attractors_.size()) attractors_.emplace_back().states.resize(state_count_);
    take_attractor(reader_, attractors_[i]);
  }
  ends.attractors = std::span(attractors_).first(count);
  return ends;
}

}  // namespace ecosweep::store
