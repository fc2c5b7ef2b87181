#include "cli/terminal/map_raster.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace ecosweep::cli {
namespace {

// A side, and for each of its pixels or samples the part that it adds to an index.
struct PlacedSide {
  MapSide side;
  std::vector<std::uint64_t> offsets = {0};
};

std::string typed_name(const store::ResultFile& file, const std::string& variable) {
  return variable.starts_with("initial_") ? variable
                                          : file.attribute(variable, "long_name").value_or(variable);
}

PlacedSide place_axis(const store::ResultFile& file, const store::Extent& axis, std::uint64_t stride,
                      std::size_t pixels) {
  PlacedSide placed{{typed_name(file, axis.name), {}}, {}};
  for (std::size_t pixel = 0; pixel < pixels; ++pixel) {
    // A short axis repeats its cells evenly. A long one skips some, but never an end.
    const std::uint64_t index =
        axis.size < pixels ? pixel * axis.size / pixels : pixel * (axis.size - 1) / (pixels - 1);
    placed.side.values.push_back(file.read<double>(axis.name, index, 1).front());
    placed.offsets.push_back(index * stride);
  }
  return placed;
}

std::optional<MapRaster> grid_raster(const store::ResultFile& file, const std::string& variable,
                                     std::size_t width, std::size_t height) {
  std::vector<PlacedSide> sides;
  MapRaster raster;
  std::uint64_t stride = file.size(variable);
  std::uint64_t origin = 0;
  for (const store::Extent& extent : file.dimensions(variable)) {
    stride /= extent.size;
    if (extent.size == 1) continue;
    if (file.has(extent.name) && sides.size() < 2) {
      sides.push_back(place_axis(file, extent, stride, sides.empty() ? width : height));
      continue;
    }
    const std::uint64_t middle = extent.size / 2;
    origin += middle * stride;
    raster.slice += raster.slice.empty() ? "" : ", ";
    raster.slice += file.has(extent.name) ? fmt::format("{} = {:.4g}", typed_name(file, extent.name),
                                                        file.read<double>(extent.name, middle, 1).front())
                                          : fmt::format("{} {}", extent.name, middle);
  }
  if (sides.empty()) return std::nullopt;
  sides.resize(2);
  raster.across = sides[0].side;
  raster.up = sides[1].side;
  for (const std::uint64_t across : sides[0].offsets) {
    for (const std::uint64_t up : sides[1].offsets) raster.cells.emplace_back(origin + across + up);
  }
  return raster;
}

// The offsets are the pixels of the samples.
PlacedSide place_samples(const store::ResultFile& file, const std::string& variable, std::uint64_t count,
                         std::size_t pixels) {
  const bool logarithmic = file.attribute(variable, "scale") == "log";
  std::vector<double> places = file.read<double>(variable, 0, count);
  for (double& place : places) place = logarithmic ? std::log(std::abs(place)) : place;
  const auto [low, high] = std::ranges::minmax(places);
  const double step = (high - low) / static_cast<double>(pixels - 1);
  const double sign = logarithmic ? std::copysign(1.0, file.read<double>(variable, 0, 1).front()) : 1;

  PlacedSide placed{{typed_name(file, variable), {}}, {}};
  for (std::size_t pixel = 0; pixel < pixels; ++pixel) {
    const double place = low + step * static_cast<double>(pixel);
    placed.side.values.push_back(logarithmic ? sign * std::exp(place) : place);
  }
  for (const double place : places) {
    const double pixel = std::round((place - low) / step);
    placed.offsets.push_back(
        pixel >= 0 && pixel < static_cast<double>(pixels) ? static_cast<std::uint64_t>(pixel) : 0);
  }
  return placed;
}

std::optional<MapRaster> scatter_raster(const store::ResultFile& file, const std::string& variable,
                                        std::size_t width, std::size_t height) {
  // The first samples of a low-discrepancy sequence are as even as all of them, and this many fill the map.
  const std::uint64_t count = std::min<std::uint64_t>(file.size(variable), 16 * width * height);
  std::vector<PlacedSide> sides;
  for (const std::string& name : file.variables()) {
    // The sampled values come before `regime`.
    if (name == "regime" || sides.size() == 2) break;
    if (count > 1 && file.size(name) == file.size(variable) &&
        file.dimensions(name).back().name == file.dimensions(variable).back().name)
      sides.push_back(place_samples(file, name, count, sides.empty() ? width : height));
  }
  if (sides.empty()) return std::nullopt;
  if (sides.size() == 1) sides.push_back({{}, std::vector<std::uint64_t>(count)});
  MapRaster raster{sides[0].side, sides[1].side, {}, {}};
  const std::size_t rows = raster.up.values.size();
  raster.cells.resize(width * rows);
  for (std::uint64_t sample = count; sample-- > 0;)
    raster.cells[sides[0].offsets[sample] * rows + sides[1].offsets[sample]] = sample;
  return raster;
}

}  // namespace

std::optional<MapRaster> rasterise(const store::ResultFile& file, const std::string& variable,
                                   std::size_t width, std::size_t height) {
  std::optional<MapRaster> raster = grid_raster(file, variable, width, height);
  return raster ? raster : scatter_raster(file, variable, width, height);
}

}  // namespace ecosweep::cli
