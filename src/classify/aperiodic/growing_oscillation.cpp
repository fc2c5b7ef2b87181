// Loops that go on growing seem closed once the gain of each is lost in their size.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding growing_oscillation(const History& history, const EnvelopeFollowing& envelope, bool closed) {
  using namespace thresholds::growing_oscillation;
  double growth = 0;
  for (std::size_t i = 0; i < history.n; ++i)
    growth = std::max(growth, history.peak_state(i) / envelope.first_peak()[i]);
  Finding finding(Rule::growing_oscillation);
  if (closed && growth > kGrowth) return finding.above("growth of the loops", growth, kGrowth);
  const EnvelopeFollowing::Pace& pace = envelope.pace();
  return finding.above("growth of the loops", growth, kGrowthIfSteady)
      .below("gain of one loop", pace.gain, kLeastGain)
      .above("growth rate, as a share of its fastest", pace.rate / pace.fastest, kSteady);
}

}  // namespace ecosweep::classify::rules
