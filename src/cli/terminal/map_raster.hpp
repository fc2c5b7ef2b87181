// Chooses which cell of a result each pixel of a small map shows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "store/hdf5/result_file.hpp"

namespace ecosweep::cli {

struct MapSide {
  std::string name;
  std::vector<double> values = {0};  ///< At each pixel along it.
};

struct MapRaster {
  MapSide across;
  MapSide up;         ///< In a strip it has one pixel, and no name.
  std::string slice;  ///< Where the other dimensions are fixed.
  /// The index in the variable, by column and then by row from the bottom.
  std::vector<std::optional<std::uint64_t>> cells;
};

/// Uses the first two axes of `variable`, or else the first two values sampled along it. Returns nothing if
/// it has neither.
std::optional<MapRaster> rasterise(const store::ResultFile& file, const std::string& variable,
                                   std::size_t width, std::size_t height);

}  // namespace ecosweep::cli
