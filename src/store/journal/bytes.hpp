// Numbers as bytes, for the journal.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "ecosweep/errors.hpp"

namespace ecosweep::store {

static_assert(std::endian::native == std::endian::little, "Journals and chunks are written as in memory.");

using Bytes = std::span<const std::uint8_t>;

template <typename T>
Bytes bytes_of(std::span<const T> values) {
  static_assert(std::is_trivially_copyable_v<T>);
  return {reinterpret_cast<const std::uint8_t*>(values.data()), values.size_bytes()};
}

template <typename T>
std::span<std::uint8_t> writable_bytes_of(std::span<T> values) {
  static_assert(std::is_trivially_copyable_v<T>);
  return {reinterpret_cast<std::uint8_t*>(values.data()), values.size_bytes()};
}

/// The first `size` values of a buffer that only ever grows, so that using it again costs nothing.
template <typename T>
std::span<T> front_of(std::vector<T>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size);
  return {buffer.data(), size};
}

std::uint32_t checksum(Bytes bytes);

/// Writes from the start of a buffer, which grows as needed.
class ByteWriter {
 public:
  explicit ByteWriter(std::vector<std::uint8_t>& buffer) : buffer_(buffer) {}

  /// Space for the next bytes. `advance` says how many of them were written.
  std::span<std::uint8_t> room(std::size_t size) {
    if (size_ + size > buffer_.size()) buffer_.resize(2 * size_ + size);
    return {buffer_.data() + size_, size};
  }
  void advance(std::size_t size) { size_ += size; }

  void put_bytes(Bytes bytes) {
    if (!bytes.empty()) std::memcpy(room(bytes.size()).data(), bytes.data(), bytes.size());
    advance(bytes.size());
  }

  template <typename T>
  void put(const T& value) {
    put_bytes(bytes_of(std::span(&value, 1)));
  }

  /// Seven bits to a byte (LEB128), so that small counts take one.
  void put_count(std::uint64_t count) {
    for (; count >= 0x80; count >>= 7) put(static_cast<std::uint8_t>(count | 0x80));
    put(static_cast<std::uint8_t>(count));
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::span<std::uint8_t> written() const { return {buffer_.data(), size_}; }

 private:
  std::vector<std::uint8_t>& buffer_;
  std::size_t size_ = 0;
};

/// Bytes of a journal that do not mean what they should.
class DamagedJournal : public RunError {
 public:
  DamagedJournal();
};

/// Throws `DamagedJournal` rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(Bytes bytes) : rest_(bytes) {}

  Bytes take_bytes(std::uint64_t size) {
    if (size > rest_.size()) throw DamagedJournal();
    const Bytes taken = rest_.first(size);
    rest_ = rest_.subspan(size);
    return taken;
  }

  template <typename T>
  T take() {
    T value;
    std::memcpy(&value, take_bytes(sizeof(T)).data(), sizeof(T));
    return value;
  }

  std::uint64_t take_count() {
    std::uint64_t count = 0;
    for (int shift = 0; shift < 64; shift += 7) {
      const auto byte = take<std::uint8_t>();
      count |= static_cast<std::uint64_t>(byte & 0x7f) << shift;
      if (byte < 0x80) return count;
    }
    throw DamagedJournal();
  }

  [[nodiscard]] std::size_t remaining() const { return rest_.size(); }

 private:
  Bytes rest_;
};

}  // namespace ecosweep::store
