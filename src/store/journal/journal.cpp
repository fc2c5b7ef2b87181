#include "store/journal/journal.hpp"

#include <algorithm>
#include <chrono>

namespace ecosweep::store {
namespace {

// A killed process loses nothing that it wrote. This bounds what a power cut loses.
constexpr std::chrono::milliseconds kSyncInterval{900};

}  // namespace

Journal::Journal(const File& file, JournalHeader header)
    : file_(file), header_(std::move(header)), offsets_(header_.tile_count) {
  JournalReader reader(file_, {0, file_.size()});
  if (reader.header() == header_) {
    while (const auto record = reader.next()) {
      if (!has(record->header.tile)) enter(record->header, record->offset);
    }
    size_ = reader.whole_until();
    file_.truncate(size_);
  } else {
    const std::vector<std::uint8_t> bytes = encode_journal_header(header_);
    // Emptying a file makes ext4 flush it on closing, so a new one is left alone.
    if (file_.size() > 0) file_.truncate(0);
    file_.write(0, bytes);
    size_ = bytes.size();
  }
  syncer_ = std::jthread([this](const std::stop_token& stop) { keep_synced(stop); });
}

JournalTotals Journal::totals() const {
  const std::scoped_lock lock(mutex_);
  return totals_;
}

void Journal::append(Bytes record) {
  const std::optional<RecordHeader> header = parse_record_header(record);
  if (!header || header->size() != record.size() || header->tile >= offsets_.size()) throw DamagedJournal();
  const std::scoped_lock lock(mutex_);
  if (sync_failure_) std::rethrow_exception(sync_failure_);
  if (has(header->tile)) return;
  file_.write(size_, record);
  enter(*header, size_);
  size_ += record.size();
}

void Journal::enter(const RecordHeader& record, std::uint64_t offset) {
  offsets_[record.tile] = offset;
  ++totals_.tiles;
  totals_.trajectories += record.trajectories;
  totals_.most_attractors = std::max(totals_.most_attractors, record.most_attractors);
  totals_.processors.insert(record.processor);
  totals_.tally += record.tally;
}

ByteRange Journal::locate(std::uint64_t tile, Section section) const {
  std::array<std::uint8_t, sizeof(RecordHeader)> bytes{};
  file_.read(offsets_[tile], bytes);
  const std::optional<RecordHeader> header = parse_record_header(bytes);
  if (!header || header->tile != tile) throw DamagedJournal();
  return {offsets_[tile] + header->offset_of(section), header->size_of(section)};
}

Bytes Journal::read(std::uint64_t tile, Section section, std::vector<std::uint8_t>& buffer) const {
  const ByteRange range = locate(tile, section);
  const std::span<std::uint8_t> bytes = front_of(buffer, range.size);
  file_.read(range.offset, bytes);
  return bytes;
}

void Journal::read(std::uint64_t tile, Section section, std::uint64_t offset,
                   std::span<std::uint8_t> bytes) const {
  const ByteRange range = locate(tile, section);
  if (offset + bytes.size() > range.size) throw DamagedJournal();
  file_.read(range.offset + offset, bytes);
}

void Journal::sync() {
  file_.sync();
  const std::scoped_lock lock(mutex_);
  if (sync_failure_) std::rethrow_exception(sync_failure_);
}

void Journal::keep_synced(const std::stop_token& stop) {
  std::condition_variable_any alarm;
  std::unique_lock lock(mutex_);
  std::uint64_t synced = 0;
  while (!alarm.wait_for(lock, stop, kSyncInterval, [&] { return stop.stop_requested(); })) {
    if (std::exchange(synced, size_) == size_) continue;
    lock.unlock();
    try {
      file_.sync();
    } catch (const RunError&) {
      lock.lock();
      sync_failure_ = std::current_exception();
      return;
    }
    lock.lock();
  }
}

}  // namespace ecosweep::store
