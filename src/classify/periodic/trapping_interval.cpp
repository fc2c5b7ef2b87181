// In the plane, orbits cannot cross. So if one return to a section leads to an attractor, so does every point
// of the section between them, provided that no other equilibrium lies among the loops (Poincaré-Bendixson).
#include "classify/periodic/rules.hpp"
#include "classify/periodic/single_equilibrium.hpp"

namespace ecosweep::classify {
namespace {

bool is_safe_box(const History& history, Field& field, std::size_t across, std::size_t along,
                 const Extent& box) {
  Values low(history.n), high(history.n);
  for (const std::size_t i : {across, along}) {
    low[i] = history.system.to_state(i, box.low[i]);
    high[i] = history.system.to_state(i, box.high[i]);
  }
  return holds_one_equilibrium(history.system, field, across, along, low, high);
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

Finding rules::trapping_interval(const TrappingInterval& interval, double crossing) {
  return Finding(Rule::trapping_interval)

      .above("crossing", crossing, interval.from)
      .below("crossing", crossing, interval.to);
}

std::optional<TrappingInterval> rules::widen_interval(const History& history, Field& field,
                                                      TrappingInterval claim) {
  const std::size_t across = claim.map.section().value_or(Section{}).state;
  Extent& box = claim.checked;
  const double range = box.range(claim.along);
  if (!std::isfinite(range + box.range(across))) return std::nullopt;
  const double margin =
      std::min(thresholds::trapping_interval::kMargin * std::min(range, history.unit(claim.along, box)),
               std::abs(claim.to - claim.from));
  const double first = claim.from + (claim.to > claim.from ? margin : -margin);
  claim.from = std::min(first, claim.to);
  claim.to = std::max(first, claim.to);

  for (const TrappingInterval& known : history.known->intervals()) {
    if (known.map != claim.map || known.along != claim.along || known.attractor != claim.attractor) continue;
    if (first >= known.from && first <= known.to) return std::nullopt;
    claim.from = std::min(claim.from, known.from);
    claim.to = std::max(claim.to, known.to);
    claim.invaders = known.invaders;
    const bool checked = covers(known.checked, box);
    box.include(known.checked);
    if (checked) return claim;
  }
  Extent roomy = box;  // So that the next start seldom needs another check.
  constexpr double kDoubling = 0.7;
  for (const std::size_t i : {across, claim.along}) {
    roomy.high[i] += history.is_logarithm(i) ? kDoubling : box.range(i) / 2;
    roomy.low[i] = history.system.is_population(i) ? history.zero(i) : box.low[i] - box.range(i) / 2;
  }
  if (is_safe_box(history, field, across, claim.along, roomy)) {
    box = roomy;
  } else if (!is_safe_box(history, field, across, claim.along, box)) {
    return std::nullopt;
  }
  return claim;
}

}  // namespace ecosweep::classify
