// Only a start on an invariant subspace, such as that of two patches in step, stays on a cycle that repels.
#include "classify/periodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding unstable_cycle(const History& history, const CyclePoint& cycle, const Returns& returns,
                       std::size_t closed_returns) {
  Finding finding = limit_cycle(history, cycle, returns, Rule::unstable_cycle);
  if (history.trajectory.pinned()) return finding;
  const double periods = static_cast<double>(closed_returns) / static_cast<double>(cycle.lag);
  return finding.above("e-foldings spent on it", periods * std::log(cycle.multiplier),
                       thresholds::unstable_cycle::kFoldingsToLeave);
}

}  // namespace ecosweep::classify::rules
