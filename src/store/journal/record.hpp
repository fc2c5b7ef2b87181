// A finished tile as bytes: the unit of the journal, of shards and of messages between ranks.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "result/tile.hpp"
#include "store/journal/bytes.hpp"

namespace ecosweep::store {

/// The parts of a record after its header, in order. Each can be read without the others.
/// `columns` has the verdict times and then the rules, as far as the plan stores them. Shards of every
/// release must merge, so what is new goes at the end of a section, and only where the sweep asks for it.
enum class Section : std::uint8_t { columns, final_state, labels, points };

inline constexpr std::array<std::uint8_t, 4> kRecordMark = {0x89, 'T', 'I', 'L'};

struct RecordHeader {
  std::array<std::uint8_t, 4> mark = kRecordMark;
  std::uint32_t header_checksum = 0;  ///< Of the fields that follow.
  std::uint32_t body_checksum = 0;
  std::uint32_t processor = 0;  ///< A checksum of the name of its kind.
  std::uint64_t tile = 0;
  std::uint64_t trajectories = 0;
  std::uint64_t most_attractors = 0;  ///< At any one point.
  std::array<std::uint64_t, 4> section_sizes{};
  result::Tally tally;

  /// Both count from the start of the record.
  [[nodiscard]] std::uint64_t offset_of(Section section) const;
  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] std::uint64_t size_of(Section section) const {
    return section_sizes[static_cast<std::size_t>(section)];
  }
};

/// The header at the start of `bytes`, if one is there and whole.
std::optional<RecordHeader> parse_record_header(Bytes bytes);

/// Whether `record` is the undamaged record that has this header.
bool is_whole(const RecordHeader& header, Bytes record);

class RecordEncoder {
 public:
  /// With `mergeable`, records keep what is needed to join the attractors of several tiles of one point.
  RecordEncoder(const std::string& processor, bool mergeable);

  /// The bytes last until the next call.
  Bytes encode(std::uint64_t tile, const result::TileResult& result);

 private:
  std::uint32_t processor_;
  bool mergeable_;
  std::vector<std::uint8_t> buffer_;
};

/// Fills `outcome` and `basin`, of equal size, from the `labels` section, beginning at trajectory `first`.
void decode_labels(Bytes section, std::uint64_t first, std::span<std::int8_t> outcome,
                   std::span<std::int32_t> basin);

/// Where the starts of one parameter point ended.
struct PointEnds {
  std::span<const result::Attractor> attractors;
  std::uint64_t undecided = 0;
  std::uint64_t failed = 0;
};

/// Reads a `points` section, one point at a time.
class PointDecoder {
 public:
  PointDecoder(Bytes section, std::size_t state_count) : reader_(section), state_count_(state_count) {}

  /// The attractors last until the next call.
  PointEnds next();

 private:
  ByteReader reader_;
  std::size_t state_count_;
  std::vector<result::Attractor> attractors_;
};

}  // namespace ecosweep::store
