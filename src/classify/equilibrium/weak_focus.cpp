// Near a Hopf point the capture zone of a focus is tiny, or there is none. The loops must be seen to shrink.
#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify::rules {

Finding weak_focus(const Approach& approach, const Extent& loop, double shrinkage, bool seems_closed) {
  using namespace thresholds::weak_focus;
  const History& history = approach.history;
  // Round a sink, loops that seem closed are a cycle at its fold.
  const double small = seems_closed && approach.equilibrium.kind == Equilibrium::Kind::neutral
                           ? kSmallSpiralIfClosed
                           : kSmallSpiral;
  double radius = 0;
  for (std::size_t i = 0; i < history.n; ++i) {
    const double unit = history.system.is_population(i) ? history.unit(i, loop) : approach.size[i];
    if (!approach.vanishes(i)) radius = std::max(radius, loop.range(i) / 2 / unit);
  }
  return Finding(Rule::weak_focus)
      .below("shrinkage of the loops", shrinkage, kShrinkage)
      .below("radius of the last loop", radius, small)
      .below("distance", approach.distance(), small)
      .note("exponent", approach.equilibrium.exponent);
}

}  // namespace ecosweep::classify::rules
