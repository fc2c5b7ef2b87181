// Loops that gain the same amount each time, as at a resonance, seem closed once they are large enough.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding growing_oscillation(const History& history, const Values& first_peak) {
  double growth = 0;
  for (std::size_t i = 0; i < history.n; ++i)
    growth = std::max(growth, history.peak_state(i) / first_peak[i]);
  return Finding(Rule::growing_oscillation)
      .above("growth of the loops", growth, thresholds::growing_oscillation::kGrowth);
}

}  // namespace ecosweep::classify::rules
