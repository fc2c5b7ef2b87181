// A closed orbit with a multiplier of 1 draws nothing in, so the loop of the trajectory itself must close.
#include "classify/periodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding neutral_cycle(const History& history, const CyclePoint& cycle, const Returns& returns,
                      double residual) {
  return limit_cycle(history, cycle, returns, Rule::neutral_cycle).note("gap of the loop", residual);
}

}  // namespace ecosweep::classify::rules
