#include "classify/periodic/trapping_interval.hpp"

namespace ecosweep::classify {
namespace {

// Two equilibria in a rectangle need a change of sign in the determinant or in a cross derivative (Gale and
// Nikaido 1965). The second also keeps the flow from turning back along the section.
bool holds_one_equilibrium(const Voyage& voyage, Field& field, std::size_t across, std::size_t along,
                           const Extent& box) {
  constexpr std::size_t kLines = 5;
  const auto lines = [&](std::size_t i) {
    const double low = voyage.system.to_state(i, box.low[i]);
    const double high = voyage.system.to_state(i, box.high[i]);
    const double width = high - low;
    // A population's structure tends to lie towards zero.
    if (voyage.system.is_population(i))
      return std::array<double, kLines>{low + 1e-6 * width, low + width / 32, low + width / 6,
                                        low + width / 2, high};
    return std::array<double, kLines>{low, low + width / 4, low + width / 2, high - width / 4, high};
  };
  for (std::size_t i = 0; i < voyage.n; ++i) field[i] = 0;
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

std::optional<std::size_t> along_section(const Voyage& voyage, const Section& section) {
  std::optional<std::size_t> along;
  for (std::size_t i = 0; i < voyage.n; ++i) {
    if (voyage.system.is_angle(i)) return std::nullopt;
    if (i == section.state || voyage.flight.y()[i] == -kInfinity) continue;
    if (along) return std::nullopt;
    along = i;
  }
  return along;
}

Stretch* find_stretch(const Voyage& voyage, const Section& section, std::size_t along, double crossing) {
  for (Stretch& stretch : voyage.atlas->stretches) {
    if (stretch.section == section && stretch.along == along && crossing >= stretch.from &&
        crossing <= stretch.to)
      return &stretch;
  }
  return nullptr;
}

void claim_stretch(Voyage& voyage, Field& field, const Section& section, double first, double last,
                   const Extent& extent, std::int32_t attractor, const Flags& invaders) {
  const std::optional<std::size_t> along = along_section(voyage, section);
  if (!along || !std::isfinite(extent.range(*along) + extent.range(section.state))) return;
  // The first crossing may lie at the very edge of the basin, and crossings are only interpolated.
  constexpr double kMargin = 2e-3;
  const double margin =
      std::min(kMargin * std::min(extent.range(*along), voyage.unit(*along, extent)), std::abs(last - first));
  first += last > first ? margin : -margin;

  std::vector<Stretch>& stretches = voyage.atlas->stretches;
  const auto known = std::ranges::find_if(stretches, [&](const Stretch& one) {
    return one.section == section && one.along == *along && one.attractor == attractor;
  });
  if (known != stretches.end() && first >= known->from && first <= known->to) return;
  Extent box = extent;
  if (known != stretches.end() && covers(known->checked, extent)) {
    box = known->checked;
  } else {
    if (known != stretches.end()) box.include(known->checked);
    Extent roomy = box;  // So that the next start seldom needs another check.
    for (const std::size_t i : {section.state, *along}) {
      const bool logarithm = voyage.system.is_logarithm(i);
      roomy.high[i] += logarithm ? 0.7 : box.range(i) / 2;
      roomy.low[i] = voyage.system.is_population(i) ? voyage.system.zero(i) : box.low[i] - box.range(i) / 2;
    }
    if (holds_one_equilibrium(voyage, field, section.state, *along, roomy)) {
      box = roomy;
    } else if (!holds_one_equilibrium(voyage, field, section.state, *along, box)) {
      return;
    }
  }
  if (known == stretches.end()) {
    stretches.push_back(
        {section, *along, std::min(first, last), std::max(first, last), box, invaders, attractor});
  } else {
    known->from = std::min({known->from, first, last});
    known->to = std::max({known->to, first, last});
    known->checked = box;
  }
  voyage.atlas->section = section;
}

}  // namespace ecosweep::classify
