#include "cli/terminal/map_legend.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

namespace ecosweep::cli {
namespace {

// By code: the nearest of a terminal's 256 colours to those of the pictures, and a letter.
constexpr std::array<std::uint8_t, 16> kOutcomeColours = {231, 236, 178, 36,  36,  25,  117, 54,
                                                          175, 89,  166, 221, 230, 252, 243, 183};
constexpr std::string_view kOutcomeLetters = " .-##onqxh^BM?!u";
// For further kinds of one outcome.
constexpr std::array<std::uint8_t, 9> kSpareColours = {74, 130, 150, 97, 217, 30, 100, 168, 18};
constexpr std::string_view kSpareLetters = "123456789";

}  // namespace

MapLegend::Entry MapLegend::enter(std::size_t code, const std::string& detail) {
  const std::string name = names_(code) + detail;
  if (const auto known = std::ranges::find(entries_, name, &Entry::name); known != entries_.end())
    return *known;
  if (code < kOutcomeColours.size() && std::ranges::find(entries_, code, &Entry::code) == entries_.end())
    return entries_.emplace_back(Entry{name, code, kOutcomeColours[code], kOutcomeLetters[code]});
  const auto spares = static_cast<std::size_t>(std::ranges::count_if(entries_, [](const Entry& entry) {
    return kSpareLetters.find(entry.letter) != std::string_view::npos;
  }));
  if (spares < kSpareLetters.size())
    return entries_.emplace_back(Entry{name, code, kSpareColours[spares], kSpareLetters[spares]});
  // A terminal cannot tell more apart.
  constexpr std::uint8_t kGrey = 247;
  Entry others{"others", kOutcomeColours.size(), kGrey, '*'};
  if (std::ranges::count(entries_, others.name, &Entry::name) == 0) entries_.push_back(others);
  return others;
}

std::string MapLegend::losses(const std::string& survives, std::uint64_t row) const {
  const std::vector<std::string>& states = file_.states();
  const std::vector<std::int8_t> alive =
      file_.read<std::int8_t>(survives, row * states.size(), states.size());
  std::string lost;
  for (std::size_t state = 0; state < states.size(); ++state) {
    if (alive[state] == 0) lost += (lost.empty() ? "" : ", ") + states[state];
  }
  return lost.empty() || std::ranges::max(alive) == 0 ? "" : fmt::format(" (without {})", lost);
}

MapLegend::Entry MapLegend::regime_at(std::uint64_t point) {
  const auto code = static_cast<std::size_t>(file_.read<std::int32_t>("regime", point, 1).front());
  if (code != driver::code_of(Outcome::bistability)) return enter(code, losses("regime_survivors", point));
  const auto bits = static_cast<std::uint32_t>(file_.read<std::int32_t>("regime_outcomes", point, 1).front());
  const auto lowest = static_cast<std::size_t>(std::countr_zero(bits));
  const auto highest = static_cast<std::size_t>(31 - std::countl_zero(bits));
  if (lowest == highest) return enter(code, fmt::format(" ({}, twice)", names_(lowest)));
  return enter(code, fmt::format(" ({} or {})", names_(lowest), names_(highest)));
}

MapLegend::Entry MapLegend::basin_at(std::uint64_t start) {
  const auto code = static_cast<std::size_t>(file_.read<std::int32_t>("outcome", start, 1).front());
  const std::int32_t slot = file_.read<std::int32_t>("basin", start, 1).front();
  if (slot < 0) return enter(code, "");
  return enter(code, fmt::format("{}: attractor {}",
                                 losses("attractor_survives", static_cast<std::uint64_t>(slot)), slot));
}

std::vector<MapLegend::Entry> MapLegend::entries() const {
  std::vector<Entry> sorted = entries_;
  std::ranges::stable_sort(sorted, {}, &Entry::code);
  return sorted;
}

}  // namespace ecosweep::cli
