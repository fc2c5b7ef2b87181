// The finished tiles of a run. HDF5 does not survive a crash, so they wait here until all are done.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <set>
#include <thread>
#include <vector>

#include "store/journal/journal_reader.hpp"

namespace ecosweep::store {

/// Sums over the records of a journal.
struct JournalTotals {
  std::uint64_t tiles = 0;
  std::uint64_t trajectories = 0;
  std::uint64_t most_attractors = 0;
  std::set<std::uint32_t> processors;
  result::Tally tally;
};

/// Any thread may append. Reading is for when all have finished.
class Journal {
 public:
  /// Keeps the whole records in `file`, if it has this header. Otherwise the file is emptied. It must outlive
  /// the journal.
  Journal(const File& file, JournalHeader header);

  [[nodiscard]] const JournalHeader& header() const { return header_; }
  [[nodiscard]] JournalTotals totals() const;
  [[nodiscard]] bool has(std::uint64_t tile) const { return offsets_[tile] != 0; }

  /// Adds a record, unless its tile is already here. It reaches the disk within a second.
  void append(Bytes record);

  /// One section of a tile's record. The bytes lie in `buffer`.
  Bytes read(std::uint64_t tile, Section section, std::vector<std::uint8_t>& buffer) const;
  /// Fills `bytes` from `offset` within a section.
  void read(std::uint64_t tile, Section section, std::uint64_t offset, std::span<std::uint8_t> bytes) const;

  [[nodiscard]] const File& file() const { return file_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Returns once every record is on the disk.
  void sync();

 private:
  void enter(const RecordHeader& record, std::uint64_t offset);
  [[nodiscard]] ByteRange locate(std::uint64_t tile, Section section) const;
  void keep_synced(const std::stop_token& stop);

  const File& file_;
  JournalHeader header_;
  std::vector<std::uint64_t> offsets_;  ///< By tile; 0 for one that is missing.
  mutable std::mutex mutex_;
  std::uint64_t size_ = 0;
  JournalTotals totals_;
  std::exception_ptr sync_failure_;
  std::jthread syncer_;
};

}  // namespace ecosweep::store
