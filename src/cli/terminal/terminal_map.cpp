#include "cli/terminal/terminal_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/terminal/map_legend.hpp"
#include "cli/terminal/map_raster.hpp"

namespace ecosweep::cli {
namespace {

constexpr int kMapMargin = 10;  // For the values of the upright axis.
constexpr int kWidestMap = 64;
constexpr int kNarrowestMap = 24;
constexpr std::size_t kMapLines = 20;
constexpr std::string_view kPlainColours = "\x1b[0m";

using Pixel = std::optional<MapLegend::Entry>;

// A coloured character holds two pixels, one above the other.
std::string coloured_cell(const Pixel& upper, const Pixel& lower) {
  if (upper && lower) return fmt::format("\x1b[38;5;{};48;5;{}m▀", upper->colour, lower->colour);
  if (!upper && !lower) return fmt::format("{} ", kPlainColours);
  return fmt::format("\x1b[0;38;5;{}m{}", (upper ? upper : lower)->colour, upper ? "▀" : "▄");
}

std::string map_body(const MapRaster& raster, const std::vector<Pixel>& pixels, bool colour) {
  const std::size_t rows = raster.up.values.size();
  const bool strip = rows == 1;
  const std::size_t lines = strip ? 2 : kMapLines;
  std::string text = strip ? "" : fmt::format("{:>{}}\n", raster.up.name, kMapMargin);
  for (std::size_t line = lines; line-- > 0;) {
    const std::size_t lower = line * rows / lines;
    const std::size_t upper = colour && !strip ? lower + 1 : lower;
    const bool ticked = !strip && (line == 0 || line == lines / 2 || line + 1 == lines);
    const std::string value =
        ticked ? fmt::format("{:.3g}", raster.up.values[line + 1 == lines ? upper : lower]) : "";
    text += fmt::format("{:>{}} {}", value, kMapMargin - 1, ticked ? "┤" : "│");
    for (std::size_t column = 0; column < pixels.size(); column += rows) {
      const Pixel& pixel = pixels[column + lower];
      text +=
          colour ? coloured_cell(pixels[column + upper], pixel) : std::string(1, pixel ? pixel->letter : ' ');
    }
    text += fmt::format("{}\n", colour ? kPlainColours : "");
  }
  return text;
}

std::string lower_axis(const MapSide& side) {
  const std::size_t width = side.values.size();
  const std::size_t middle = width / 2;
  std::string rule;
  for (std::size_t column = 0; column < width; ++column)
    rule += column == 0 || column == middle || column + 1 == width ? "┬" : "─";
  const std::string centre = fmt::format("{:.3g}", side.values[middle]);
  const std::size_t before = middle - centre.size() / 2;
  return fmt::format("{0:{1}}└{2} {3}\n{0:{1}} {4:<{5}.3g}{6}{7:>{8}.3g}\n", "", kMapMargin, rule, side.name,
                     side.values.front(), before, centre, side.values.back(), width - before - centre.size());
}

}  // namespace

std::string terminal_map(const store::ResultFile& file, int columns, bool colour) {
  if (!file.has("regime")) return {};
  const bool basins = file.size("regime") == 1;
  constexpr int kNameColumns = 6;
  const auto width =
      static_cast<std::size_t>(std::clamp(columns - kMapMargin - kNameColumns, kNarrowestMap, kWidestMap));
  const std::optional<MapRaster> raster =
      rasterise(file, basins ? "basin" : "regime", width, colour ? 2 * kMapLines : kMapLines);
  if (!raster) return {};

  MapLegend legend(file);
  std::vector<Pixel> pixels;
  for (const std::optional<std::uint64_t>& cell : raster->cells)
    pixels.push_back(!cell ? Pixel() : basins ? legend.basin_at(*cell) : legend.regime_at(*cell));

  std::string text = "\n" + map_body(*raster, pixels, colour) + lower_axis(raster->across);
  if (!raster->slice.empty()) text += fmt::format("{:{}} at {}\n", "", kMapMargin, raster->slice);
  for (const MapLegend::Entry& entry : legend.entries()) {
    const std::string key =
        colour ? fmt::format("\x1b[38;5;{}m██{}", entry.colour, kPlainColours) : std::string(2, entry.letter);
    text += fmt::format("{:{}} {} {}\n", "", kMapMargin, key, entry.name);
  }
  return text + "\n";
}

}  // namespace ecosweep::cli
