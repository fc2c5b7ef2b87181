#include "solve/fast/return_map/intervals.hpp"

#include "classify/periodic/single_equilibrium.hpp"

namespace ecosweep::solve::fast {
namespace {

bool check_box(Workspace& work, Point& point, std::size_t across, Values low, Values high) {
  if (!point.box_low.empty()) {
    for (std::size_t i = 0; i < 2; ++i) {
      low[i] = std::min(low[i], point.box_low[i]);
      high[i] = std::max(high[i], point.box_high[i]);
    }
    if (low == point.box_low && high == point.box_high) return true;
  }
  Values roomy_low = low, roomy_high = high;  // So that the next start seldom needs another check.
  for (std::size_t i = 0; i < 2; ++i) {
    const double room = work.system.is_population(i) ? 2 * high[i] : (high[i] - low[i]) / 2;
    roomy_low[i] = work.system.is_population(i) ? 0 : low[i] - room;
    roomy_high[i] += room;
  }
  work.field.settle(point.parameters);
  const bool roomy =
      classify::holds_one_equilibrium(work.system, work.field, across, 1 - across, roomy_low, roomy_high);
  if (!roomy && !classify::holds_one_equilibrium(work.system, work.field, across, 1 - across, low, high))
    return false;
  point.box_low = roomy ? roomy_low : low;
  point.box_high = roomy ? roomy_high : high;
  return true;
}

}  // namespace

const Interval* find_interval(const Point& point, int section, double crossing, double tolerance) {
  const double margin = kErrorOfCrossing * tolerance;
  for (const Interval& interval : point.intervals) {
    if (interval.section == section && crossing >= interval.from + margin && crossing <= interval.to - margin)
      return &interval;
  }
  return nullptr;
}

void claim_interval(Workspace& work, Point& point, Interval path, const Values& low, const Values& high) {
  if (find_interval(point, path.section, path.from, 0) != nullptr) return;
  const auto across = static_cast<std::size_t>(point.sections[static_cast<std::size_t>(path.section)].state);
  if (!check_box(work, point, across, low, high)) return;
  if (path.from > path.to) std::swap(path.from, path.to);
  for (Interval& known : point.intervals) {
    if (known.section != path.section || known.attractor != path.attractor) continue;
    known.from = std::min(known.from, path.from);
    known.to = std::max(known.to, path.to);
    return;
  }
  point.intervals.push_back(path);
}

}  // namespace ecosweep::solve::fast
