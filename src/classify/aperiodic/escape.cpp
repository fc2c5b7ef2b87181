// A state has passed a bound that no model comes near, or the rates have overflowed while it grew.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding escape(const History& history) {
  double largest = 0;
  for (std::size_t i = 0; i < history.n; ++i) largest = std::max(largest, history.peak_state(i));
  return Finding(Rule::escape)
      .note("largest state", largest)
      .note("largest rate",
            largest_size(Values(history.trajectory.slope().begin(), history.trajectory.slope().end())));
}

}  // namespace ecosweep::classify::rules
