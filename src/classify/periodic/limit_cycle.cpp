// Near a cycle whose Floquet multipliers are inside the unit circle, returns follow its linear map into it.
#include "classify/periodic/rules.hpp"

namespace ecosweep::classify {
namespace {

Values offset_from(const History& history, const CyclePoint& cycle, const Values& y) {
  Values offset(history.n, 0.0);
  for (std::size_t i = 0; i < history.n; ++i) {
    if (cycle.weights[i] > 0) offset[i] = history.difference(i, y[i], cycle.y[i]) * cycle.weights[i];
  }
  return offset;
}

}  // namespace

double distance_to_cycle(const History& history, const CyclePoint& cycle, const Values& y) {
  return largest_size(offset_from(history, cycle, y));
}

Finding rules::limit_cycle(const History& history, const CyclePoint& cycle, const Returns& returns,
                           Rule rule) {
  using namespace thresholds::limit_cycle;
  const Values& now = returns[0].y;
  const Values* before = returns.size() > cycle.lag ? &returns[cycle.lag].y : nullptr;
  Finding finding(rule);
  finding.note("largest Floquet multiplier", cycle.multiplier);
  for (std::size_t i = 0; i < history.n; ++i) {
    if (!cycle.vanished[i] || history.trajectory.is_zero(i)) continue;
    if (cycle.invaders[i] || before == nullptr || now[i] >= (*before)[i] ||
        !history.is_rare(i, returns[0].loop.high[i], kFadingShare))
      return finding.none("populations that it lacks and that are not fading", 1);
  }
  const double away = distance_to_cycle(history, cycle, now);
  const double contraction = 1 - cycle.multiplier;
  const double on_it = kSameOrbit * std::max(1.0, 4 * contraction);
  // One period may fit by luck, as when returns are only passing. In the plane they cannot pass.
  const std::size_t periods = history.is_planar() ? 1 : kPeriodsToFit;
  if (away < on_it || returns.size() <= periods * cycle.lag) return finding.below("distance", away, on_it);
  finding.below("distance", away, kLinearReach);
  for (std::size_t period = 0; finding && period < periods; ++period) {
    Values miss = offset_from(history, cycle, returns[period * cycle.lag].y);
    const double allowed = kLargestMiss * contraction * largest_size(miss);
    const Values earlier = offset_from(history, cycle, returns[(period + 1) * cycle.lag].y);
    const Values predicted = times(cycle.slope, earlier);
    for (std::size_t i = 0; i < history.n; ++i) miss[i] -= predicted[i];
    if (period == 0) finding.below("distance a period before", largest_size(earlier), 2 * kLinearReach);
    finding.below(period == 0 ? "miss of the linear map" : "its miss a period before", largest_size(miss),
                  allowed);
  }
  return finding;
}

}  // namespace ecosweep::classify
