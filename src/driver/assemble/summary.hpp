#pragma once

#include <array>
#include <cstdint>

#include "result/tile.hpp"
#include "store/hdf5/result_file.hpp"

namespace ecosweep::driver {

/// Indexed by code, with room for those of later releases. Nothing is counted under `none`.
using OutcomeCounts = std::array<std::uint64_t, 128>;

constexpr std::size_t code_of(Outcome outcome) { return static_cast<std::size_t>(outcome); }

/// What a result holds, in a few numbers. With `until`, the counts by code are all zero.
struct Summary {
  OutcomeCounts regimes{};   ///< Parameter points.
  OutcomeCounts outcomes{};  ///< Trajectories.
  /// Points, among those with several starts, that have a stable attractor which only one start reached.
  std::uint64_t points_with_lone_attractor = 0;

  Summary& operator+=(const Summary& other);
};

/// Counts them in a stored result.
Summary summarise(const store::ResultFile& file);

}  // namespace ecosweep::driver
