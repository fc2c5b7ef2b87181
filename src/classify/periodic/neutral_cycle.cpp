// A closed orbit with a multiplier of 1 draws nothing in, so the loop of the trajectory itself must close.
#include "classify/periodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding neutral_cycle(const History& history, const CyclePoint& cycle, const Returns& returns,
                      double residual, double change) {
  return limit_cycle(history, cycle, returns, Rule::neutral_cycle)
      .note("gap of the loop", residual)
      .below("change in the size of the loops", std::abs(change - 1),
             thresholds::neutral_cycle::kLargestChange);
}

}  // namespace ecosweep::classify::rules
