#include "store/hdf5/chunk.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <array>
#include <functional>
#include <limits>
#include <new>
#include <numeric>

namespace ecosweep::store {
namespace {

// The quickest level. Higher ones take twice as long and save a few per cent.
constexpr int kDeflateLevel = 1;
// Deflate is ten times slower on noise than a disk is, so it gets only planes that mostly repeat a neighbour.
constexpr double kLeastPlaneRepetition = 0.7;
// Below this over all planes, a chunk would shrink too little to repay the shuffle.
constexpr double kLeastRepetition = 0.2;

bool is_blank(const Variable& variable, Bytes values) {
  const std::size_t width = width_of(variable.type);
  const auto begins_with = [&](const auto blank) { return std::memcmp(values.data(), &blank, width) == 0; };
  const bool first_is_blank =
      variable.type == Type::float64   ? begins_with(std::numeric_limits<double>::quiet_NaN())
      : variable.type == Type::float32 ? begins_with(std::numeric_limits<float>::quiet_NaN())
                                       : begins_with(variable.blank);
  return first_is_blank && std::memcmp(values.data(), values.data() + width, values.size() - width) == 0;
}

// Byte b of every value goes to plane b. Whole blocks let the compiler use vectors.
template <std::size_t Width>
void shuffle(Bytes values, std::uint8_t* planes) {
  constexpr std::size_t kBlock = 64;
  const std::size_t count = values.size() / Width;
  std::size_t first = 0;
  for (; first + kBlock <= count; first += kBlock) {
    const std::uint8_t* from = values.data() + first * Width;
    std::array<std::array<std::uint8_t, kBlock>, Width> block;
    for (std::size_t i = 0; i < kBlock; ++i) {
#pragma GCC unroll 8
      for (std::size_t b = 0; b < Width; ++b) block[b][i] = from[i * Width + b];
    }
    for (std::size_t b = 0; b < Width; ++b) std::memcpy(planes + b * count + first, block[b].data(), kBlock);
  }
  for (; first < count; ++first) {
    for (std::size_t b = 0; b < Width; ++b) planes[b * count + first] = values[first * Width + b];
  }
}

// For each byte of a value, how often it equals that of a neighbour along some dimension, in a sample.
std::vector<double> repetition(Bytes values, std::size_t width, const std::vector<std::uint64_t>& shape) {
  constexpr std::size_t kSamples = 256;
  constexpr std::size_t kPrimeStep = 1'000'003;  // So that the samples fall in step with no dimension.
  const std::size_t count = values.size() / width;
  std::vector<double> shares(width);
  for (std::size_t sample = 0; sample < kSamples; ++sample) {
    const std::size_t index = sample * kPrimeStep % count;
    for (std::size_t b = 0; b < width; ++b) {
      bool repeats = false;
      for (std::size_t d = shape.size(), stride = 1; d-- > 0 && stride <= index; stride *= shape[d])
        repeats = repeats || values[index * width + b] == values[(index - stride) * width + b];
      if (repeats) shares[b] += 1.0 / kSamples;
    }
  }
  return shares;
}

}  // namespace

ChunkPacker::ChunkPacker()
    : compressor_(libdeflate_alloc_compressor(kDeflateLevel), libdeflate_free_compressor) {
  if (!compressor_) throw std::bad_alloc();
}

std::optional<PackedChunk> ChunkPacker::pack(const Variable& variable, Bytes values) {
  const std::vector<std::uint64_t> shape = variable.chunk_shape();
  if (shape.empty()) return PackedChunk{{values.begin(), values.end()}, false};
  if (is_blank(variable, values)) return std::nullopt;
  const std::size_t width = width_of(variable.type);
  const std::size_t count = std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());

  // The low bytes of computed numbers are mostly noise, and they come first.
  std::size_t noisy_planes = 0;
  bool worth_filtering = true;
  if (variable.type == Type::float32 || variable.type == Type::float64) {
    const std::vector<double> shares = repetition(values, width, shape);
    while (noisy_planes + 1 < width && shares[noisy_planes] < kLeastPlaneRepetition) ++noisy_planes;
    worth_filtering =
        std::reduce(shares.begin(), shares.end()) >= kLeastRepetition * static_cast<double>(width);
  }
  if (values.size() < count * width) {
    padded_.assign(values.begin(), values.end());
    padded_.resize(count * width);
    values = padded_;
  }
  if (!worth_filtering) return PackedChunk{{values.begin(), values.end()}, false};
  if (width == 1) return deflate(values, 0);
  const std::span<std::uint8_t> planes = front_of(planes_, values.size());
  (width == 4 ? shuffle<4> : shuffle<8>)(values, planes.data());
  return deflate(planes, noisy_planes * count);
}

// A zlib stream (RFC 1950) whose first `noise` bytes are in stored blocks (RFC 1951, section 3.2.4).
PackedChunk ChunkPacker::deflate(Bytes planes, std::size_t noise) {
  constexpr std::array<std::uint8_t, 2> kZlibHeader = {0x78, 0x01};
  constexpr std::uint8_t kStoredAndNotLast = 0;
  constexpr std::size_t kStoredHeaderBytes = 5;
  constexpr std::size_t kLongestStored = 0xffff;

  const Bytes rest = planes.subspan(noise);
  const std::span<std::uint8_t> room =
      front_of(stream_, libdeflate_deflate_compress_bound(compressor_.get(), rest.size()));
  const Bytes deflated = room.first(
      libdeflate_deflate_compress(compressor_.get(), rest.data(), rest.size(), room.data(), room.size()));
  const std::uint32_t adler = __builtin_bswap32(libdeflate_adler32(1, planes.data(), planes.size()));

  PackedChunk chunk{{}, true};
  chunk.bytes.resize(kZlibHeader.size() + divide_up(noise, kLongestStored) * kStoredHeaderBytes + noise +
                     deflated.size() + sizeof(adler));
  ByteWriter writer(chunk.bytes);
  writer.put(kZlibHeader);
  for (std::size_t first = 0; first < noise; first += kLongestStored) {
    const auto length = static_cast<std::uint16_t>(std::min(kLongestStored, noise - first));
    writer.put(kStoredAndNotLast);
    writer.put(length);
    writer.put(static_cast<std::uint16_t>(~length));
    writer.put_bytes(planes.subspan(first, length));
  }
  writer.put_bytes(deflated);
  writer.put(adler);
  return chunk;
}

}  // namespace ecosweep::store
