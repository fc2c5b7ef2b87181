#include "classify/periodic/trapping_interval.hpp"

namespace ecosweep::classify {
namespace {

// Two equilibria in a rectangle need a change of sign in the determinant or in a cross derivative (Gale and
// Nikaido 1965). The second also keeps the flow from turning back along the section.
bool holds_one_equilibrium(const History& history, Field& field, std::size_t across, std::size_t along,
                           const Extent& box) {
  constexpr std::size_t kLines = 5;
  const auto lines = [&](std::size_t i) {
    const double low = history.system.to_state(i, box.low[i]);
    const double high = history.system.to_state(i, box.high[i]);
    const double width = high - low;
    // A population's structure tends to lie towards zero.
    if (history.system.is_population(i))
      return std::array<double, kLines>{low + 1e-6 * width, low + width / 32, low + width / 6,
                                        low + width / 2, high};
    return std::array<double, kLines>{low, low + width / 4, low + width / 2, high - width / 4, high};
  };
  for (std::size_t i = 0; i < history.n; ++i) field[i] = 0;
  double first_cross = 0;
  const std::array<double, kLines> columns = lines(along);
  for (const double one : lines(across)) {
    for (const double other : columns) {
      field[across] = one;
      field[along] = other;
      field.linearise();
      const double cross = field.derivative(across, along);
      if (first_cross == 0) first_cross = cross;
      const double determinant = field.derivative(across, across) * field.derivative(along, along) -
                                 cross * field.derivative(along, across);
      if (!(determinant > 0 && (cross > 0) == (first_cross > 0) && cross != 0)) return false;
    }
  }
  return true;
}

bool covers(const Extent& box, const Extent& extent) {
  for (std::size_t i = 0; i < box.low.size(); ++i) {
    if (extent.low[i] < box.low[i] || extent.high[i] > box.high[i]) return false;
  }
  return true;
}

}  // namespace

std::optional<std::size_t> along_section(const History& history, const Section& section) {
  std::optional<std::size_t> along;
  for (std::size_t i = 0; i < history.n; ++i) {
    if (history.system.is_angle(i)) return std::nullopt;
    if (i == section.state || history.trajectory.y()[i] == -kInfinity) continue;
    if (along) return std::nullopt;
    along = i;
  }
  return along;
}

TrappingInterval* find_interval(const History& history, const Section& section, std::size_t along,
                                double crossing) {
  for (TrappingInterval& interval : history.known->intervals) {
    if (interval.section == section && interval.along == along && crossing >= interval.from &&
        crossing <= interval.to)
      return &interval;
  }
  return nullptr;
}

void claim_interval(History& history, Field& field, const Section& section, double first, double last,
                    const Extent& extent, std::int32_t attractor, const Flags& invaders) {
  const std::optional<std::size_t> along = along_section(history, section);
  if (!along || !std::isfinite(extent.range(*along) + extent.range(section.state))) return;
  // The first crossing may lie at the very edge of the basin, and crossings are only interpolated.
  constexpr double kMargin = 2e-3;
  const double margin = std::min(kMargin * std::min(extent.range(*along), history.unit(*along, extent)),
                                 std::abs(last - first));
  first += last > first ? margin : -margin;

  std::vector<TrappingInterval>& intervals = history.known->intervals;
  const auto known = std::ranges::find_if(intervals, [&](const TrappingInterval& one) {
    return one.section == section && one.along == *along && one.attractor == attractor;
  });
  if (known != intervals.end() && first >= known->from && first <= known->to) return;
  Extent box = extent;
  if (known != intervals.end() && covers(known->checked, extent)) {
    box = known->checked;
  } else {
    if (known != intervals.end()) box.include(known->checked);
    Extent roomy = box;  // So that the next start seldom needs another check.
    for (const std::size_t i : {section.state, *along}) {
      const bool logarithm = history.system.is_logarithm(i);
      roomy.high[i] += logarithm ? 0.7 : box.range(i) / 2;
      roomy.low[i] = history.system.is_population(i) ? history.system.zero(i) : box.low[i] - box.range(i) / 2;
    }
    if (holds_one_equilibrium(history, field, section.state, *along, roomy)) {
      box = roomy;
    } else if (!holds_one_equilibrium(history, field, section.state, *along, box)) {
      return;
    }
  }
  if (known == intervals.end()) {
    intervals.push_back(
        {section, *along, std::min(first, last), std::max(first, last), box, invaders, attractor});
  } else {
    known->from = std::min({known->from, first, last});
    known->to = std::max({known->to, first, last});
    known->checked = box;
  }
  history.known->section = section;
}

}  // namespace ecosweep::classify
