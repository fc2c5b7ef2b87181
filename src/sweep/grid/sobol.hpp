// Sobol points (directions of Joe and Kuo 2008) under Owen's nested scrambling, by hashing (Burley 2020).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ecosweep::sweep {

class ScrambledSobol {
 public:
  /// Each `stream` of a seed is scrambled independently of the others.
  ScrambledSobol(std::size_t coordinates, std::uint64_t seed, std::uint64_t stream);

  /// One coordinate of the point with this index, strictly between 0 and 1 and never a half.
  [[nodiscard]] double operator()(std::uint32_t index, std::size_t coordinate) const {
    const Coordinate& own = coordinates_[coordinate];
    std::uint64_t bits = 0;
    for (std::size_t byte = 0; index != 0; ++byte, index >>= 8) bits ^= own.by_byte[byte][index & 0xFF];
    // The leading digit is the lowest bit. In a sum or a product each bit depends only on those below it,
    // which is Owen's rule. The factors are arbitrary, but must be even for each step to be one to one.
    bits ^= bits * 0x9E3779B97F4A7C16;
    bits = (bits + own.offset) * own.odd_factor;
    bits ^= bits * 0xBF58476D1CE4E5BA;
    bits ^= bits * 0x94D049BB133111EC;
    return static_cast<double>(static_cast<std::int64_t>((reversed(bits) >> 11) | 1)) * 0x1p-53;
  }

 private:
  struct Coordinate {
    /// What each byte of an index adds to the unscrambled digits.
    std::array<std::array<std::uint32_t, 256>, 4> by_byte{};
    std::uint64_t offset = 0;
    std::uint64_t odd_factor = 1;
  };

  static std::uint64_t reversed(std::uint64_t bits) {
    bits = __builtin_bswap64(bits);
    bits = (bits >> 4 & 0x0F0F0F0F0F0F0F0F) | (bits & 0x0F0F0F0F0F0F0F0F) << 4;
    bits = (bits >> 2 & 0x3333333333333333) | (bits & 0x3333333333333333) << 2;
    return (bits >> 1 & 0x5555555555555555) | (bits & 0x5555555555555555) << 1;
  }

  std::vector<Coordinate> coordinates_;
};

}  // namespace ecosweep::sweep
