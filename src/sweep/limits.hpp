// Limits far above real use, which bound the time and memory that any sweep file can take.
#pragma once

#include <cstddef>
#include <cstdint>

namespace ecosweep::sweep {

/// Room for the largest parameter table, which a result's own sweep file holds inline.
inline constexpr std::size_t kMaxSweepBytes = std::size_t{64} << 20;
inline constexpr std::size_t kMaxTableBytes = std::size_t{32} << 20;
inline constexpr std::size_t kMaxTableValues = 2'000'000;
inline constexpr std::size_t kMaxTableColumns = 100'000;
inline constexpr std::size_t kMaxSweepLines = 2 * kMaxTableValues;
/// Keys and list entries. Each takes a few hundred bytes while the file is read.
inline constexpr std::size_t kMaxTomlItems = 1'000'000;
/// Of brackets, and of the parts of a dotted key. A sweep file needs three, and toml++ recurses on both.
inline constexpr std::size_t kMaxTomlDepth = 32;

inline constexpr std::size_t kMaxParameters = 100'000;
/// Boost's table of Sobol directions ends at 3667.
inline constexpr std::size_t kMaxSampledValues = 3'000;
/// HDF5 and NumPy stop at 32, and the result adds `attractor` and `state`.
inline constexpr std::size_t kMaxDimensions = 24;
/// An axis is held in memory.
inline constexpr std::uint64_t kMaxAxisPoints = 10'000'000;
/// The Sobol sequence is indexed by 32 bits.
inline constexpr std::uint64_t kMaxSamples = 1'000'000'000;
/// Twelve days of one core at a microsecond each, and five terabytes before compression.
inline constexpr std::uint64_t kMaxTrajectories = 1'000'000'000'000;

}  // namespace ecosweep::sweep
