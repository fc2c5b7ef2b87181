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
  Values offset = offset_from(history, cycle, now);
  const double away = largest_size(offset);
  const double contraction = 1 - cycle.multiplier;
  const double on_it = kSameOrbit * std::max(1.0, 4 * contraction);
  if (away < on_it || before == nullptr) return finding.below("distance", away, on_it);
  if (!finding.below("distance", away, kLinearReach)) return finding;
  const Values predicted = times(cycle.slope, offset_from(history, cycle, *before));
  for (std::size_t i = 0; i < history.n; ++i) offset[i] -= predicted[i];
  return finding.below("miss of the linear map", largest_size(offset), kLargestMiss * contraction * away);
}

}  // namespace ecosweep::classify
