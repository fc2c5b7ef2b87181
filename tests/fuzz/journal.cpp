// Whatever a journal holds, reading it must not crash, and a run must be able to go on from it.
#include "store/journal/journal.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <string>

namespace {

using namespace ecosweep::store;

constexpr std::uint64_t kTileCount = 8;

// Random bytes never pass a checksum, so this makes the checksums of every record right, and its numbers
// small.
void seal_records(std::span<std::uint8_t> bytes) {
  for (std::size_t at = bytes.size(); at-- > 0;) {
    const std::span<std::uint8_t> rest = bytes.subspan(at);
    if (rest.size() < sizeof(RecordHeader) ||
        !std::ranges::equal(rest.first(kRecordMark.size()), kRecordMark))
      continue;
    auto header = ByteReader(rest).take<RecordHeader>();
    header.tile %= kTileCount + 1;
    for (std::uint64_t& size : header.section_sizes) size %= 256;
    header.body_checksum = checksum(rest.first(std::min(rest.size(), header.size())).subspan(sizeof(header)));
    header.header_checksum =
        checksum(bytes_of<RecordHeader>({&header, 1}).subspan(offsetof(RecordHeader, body_checksum)));
    std::memcpy(rest.data(), &header, sizeof(header));
  }
}

// The same for a journal's header, with `body` as its contents.
std::vector<std::uint8_t> framed(Bytes body) {
  std::vector<std::uint8_t> bytes;
  ByteWriter writer(bytes);
  const auto size = static_cast<std::uint32_t>(body.size());
  writer.put_bytes(bytes_of<char>(std::string_view("ecosweep journal\n")));
  writer.put(std::array{size, ~size, checksum(body)});
  writer.put_bytes(body);
  bytes.resize(writer.size());
  return bytes;
}

void decode(const Journal& journal, std::uint64_t tile) {
  std::vector<std::uint8_t> buffer;
  try {
    std::array<std::int8_t, 40> outcome{};
    std::array<std::int32_t, 40> basin{};
    decode_labels(journal.read(tile, Section::labels, buffer), tile, outcome, basin);
    journal.read(tile, Section::final_state, tile, writable_bytes_of<std::int8_t>(outcome));
  } catch (const DamagedJournal&) {
    buffer.clear();
  }
  try {
    PointDecoder decoder(journal.read(tile, Section::points, buffer), 1 + tile % 3);
    while (true) decoder.next();
  } catch (const DamagedJournal&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const File file("/proc/self/fd/" + std::to_string(memfd_create("journal", 0)), File::Access::write);
  if (size == 0) return 0;
  const JournalHeader header = {{"sweep", "simd", "1", {}}, kTileCount, 100};
  const Bytes input(data + 1, size - 1);
  const int manner = data[0] % 4;
  std::vector<std::uint8_t> bytes;
  if (manner == 1) bytes = framed(input.first(input.size() / 2));
  if (manner >= 2) bytes = encode_journal_header(header);
  bytes.insert(bytes.end(), input.begin(), input.end());
  if (manner == 3) seal_records(bytes);
  file.truncate(0);
  file.write(0, bytes);

  for (JournalReader reader(file, {0, file.size()}); reader.next();) {
    if (reader.whole_until() > bytes.size()) std::abort();
  }
  Journal journal(file, header);
  for (std::uint64_t tile = 0; tile < kTileCount; ++tile) {
    if (journal.has(tile)) decode(journal, tile);
  }
  journal.append(RecordEncoder("", false).encode(0, {}));
  const Journal reopened(file, header);
  if (!reopened.has(0) || reopened.totals().tiles != journal.totals().tiles) std::abort();
  return 0;
}
