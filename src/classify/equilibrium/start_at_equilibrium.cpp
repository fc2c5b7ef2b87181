// A start at which every rate, evaluated as typed, is exactly zero never moves, stable or not.
#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify::rules {

Finding start_at_equilibrium(const Approach& approach) {
  return Finding(Rule::start_at_equilibrium)
      .none("departures from the start", approach.history.trajectory.pinned() ? 0 : 1)
      .note("exponent", approach.equilibrium.exponent);
}

}  // namespace ecosweep::classify::rules
