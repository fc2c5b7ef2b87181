#include "store/journal/journal_reader.hpp"

#include <algorithm>
#include <string_view>

namespace ecosweep::store {
namespace {

constexpr std::string_view kJournalMark = "ecosweep journal\n";

// Follows the mark. The size is stored twice, so that a damaged one is not taken for a header cut short.
struct Frame {
  std::uint32_t size;
  std::uint32_t inverted_size;
  std::uint32_t checksum;
};

}  // namespace

std::vector<std::uint8_t> encode_journal_header(const JournalHeader& header) {
  const Identity& identity = header.identity;
  std::vector<std::uint8_t> body_buffer;
  ByteWriter body(body_buffer);
  for (const std::string* text : {&identity.version, &identity.engine, &identity.sweep}) {
    body.put_count(text->size());
    body.put_bytes(bytes_of<char>(*text));
  }
  body.put(identity.shard);
  body.put(header.tile_count);
  body.put(header.trajectories);

  std::vector<std::uint8_t> bytes;
  ByteWriter whole(bytes);
  const auto size = static_cast<std::uint32_t>(body.size());
  whole.put_bytes(bytes_of<char>(kJournalMark));
  whole.put(Frame{size, ~size, checksum(body.written())});
  whole.put_bytes(body.written());
  bytes.resize(whole.size());
  return bytes;
}

JournalReader::JournalReader(const File& file, ByteRange range)
    : file_(file), position_(range.offset), end_(range.offset + range.size), whole_until_(range.offset) {
  try {
    read_header();
  } catch (const DamagedJournal&) {
    header_.reset();
  }
}

void JournalReader::read_header() {
  const Bytes start = peek(kJournalMark.size() + sizeof(Frame));
  const Bytes mark = start.first(std::min(start.size(), kJournalMark.size()));
  if (!std::ranges::equal(mark, bytes_of<char>(kJournalMark).first(mark.size()))) return;
  stillborn_ = start.size() < kJournalMark.size() + sizeof(Frame);
  if (stillborn_) return;
  const auto frame = ByteReader(start.subspan(mark.size())).take<Frame>();
  if (frame.size != ~frame.inverted_size) return;
  position_ += start.size();

  const Bytes body = peek(frame.size);
  stillborn_ = body.size() < frame.size;
  if (stillborn_ || checksum(body) != frame.checksum) return;
  ByteReader reader(body);
  JournalHeader& header = header_.emplace();
  for (std::string* text : {&header.identity.version, &header.identity.engine, &header.identity.sweep}) {
    const Bytes letters = reader.take_bytes(reader.take_count());
    text->assign(letters.begin(), letters.end());
  }
  header.identity.shard = reader.take<Shard>();
  header.tile_count = reader.take<std::uint64_t>();
  header.trajectories = reader.take<std::uint64_t>();
  whole_until_ = position_ += frame.size;
}

std::optional<JournalReader::Record> JournalReader::next() {
  while (header_ && position_ < end_) {
    const std::optional<RecordHeader> header = parse_record_header(peek(sizeof(RecordHeader)));
    if (!header) {
      skip_to_next_mark();
      continue;
    }
    const Record record{*header, position_, peek(header->size())};
    position_ += record.bytes.size();
    if (!is_whole(*header, record.bytes) || header->tile >= header_->tile_count) continue;
    whole_until_ = position_;
    return record;
  }
  return std::nullopt;
}

Bytes JournalReader::peek(std::uint64_t most) {
  const std::span<std::uint8_t> bytes = front_of(buffer_, std::min(most, end_ - position_));
  file_.read(position_, bytes);
  return bytes;
}

void JournalReader::skip_to_next_mark() {
  constexpr std::uint64_t kPage = 4096;
  for (++position_; end_ - position_ >= sizeof(RecordHeader);) {
    const Bytes window = peek(kPage);
    const auto found = std::search(window.begin(), window.end(), kRecordMark.begin(), kRecordMark.end());
    if (found != window.end()) {
      position_ += static_cast<std::uint64_t>(found - window.begin());
      return;
    }
    // A mark may straddle two windows.
    position_ += window.size() - kRecordMark.size();
  }
  position_ = end_;
}

}  // namespace ecosweep::store
