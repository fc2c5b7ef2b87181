// Only a start on an invariant subspace, such as a line of symmetry, stays by a saddle for long.
#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify::rules {

bool stays_near_saddle(const Approach& approach, const Extent& window) {
  const History& history = approach.history;
  for (std::size_t i = 0; i < history.n; ++i) {
    if (!approach.vanishes(i) && !(window.range(i) < thresholds::saddle::kNear * history.unit(i, window)))
      return false;
  }
  return !approach.equilibrium.is_invaded;
}

Finding saddle(const Approach& approach, double time_near) {
  using namespace thresholds::saddle;
  return Finding(Rule::saddle)
      .note("exponent", approach.equilibrium.growth)
      .below("distance", approach.distance(), kNear)
      .above("e-foldings spent near it", time_near * approach.equilibrium.growth, kFoldingsToLeave);
}

}  // namespace ecosweep::classify::rules
