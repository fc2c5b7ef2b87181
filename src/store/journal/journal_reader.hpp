// A journal is a header and then records, in any order. A crash may leave any part of it torn.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "store/file.hpp"
#include "store/identity.hpp"
#include "store/journal/record.hpp"

namespace ecosweep::store {

struct JournalHeader {
  Identity identity;
  std::uint64_t tile_count = 0;    ///< In the whole sweep.
  std::uint64_t trajectories = 0;  ///< In this shard.

  bool operator==(const JournalHeader&) const = default;
};

std::vector<std::uint8_t> encode_journal_header(const JournalHeader& header);

class JournalReader {
 public:
  struct Record {
    RecordHeader header;
    std::uint64_t offset = 0;  ///< In the file.
    Bytes bytes;               ///< They last until the next is read.
  };

  /// The journal is `range` of the file, which must outlive the reader.
  JournalReader(const File& file, ByteRange range);

  /// Nothing if this is no journal, or if its header is damaged or cut short.
  [[nodiscard]] const std::optional<JournalHeader>& header() const { return header_; }
  /// Whether it ends before its header does, and so never held any work.
  [[nodiscard]] bool is_stillborn() const { return stillborn_; }

  /// The next whole record. Damage is passed over, so that it costs only the records that it touches.
  std::optional<Record> next();
  /// Where the last whole record ended, or else the header.
  [[nodiscard]] std::uint64_t whole_until() const { return whole_until_; }

 private:
  void read_header();
  Bytes peek(std::uint64_t most);
  void skip_to_next_mark();

  const File& file_;
  std::uint64_t position_;
  std::uint64_t end_;
  std::uint64_t whole_until_;
  std::optional<JournalHeader> header_;
  bool stillborn_ = false;
  std::vector<std::uint8_t> buffer_;
};

}  // namespace ecosweep::store
