// A state may grow for ever and yet never reach the bound of `escape`: its gain is lost in the rounding of
// larger terms, which then looks like an equilibrium, or the clock runs out.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding steady_growth(const History& history, Field& field, const Values& earlier, double since) {
  using namespace thresholds::steady_growth;
  const integrate::Trajectory& trajectory = history.trajectory;
  Values x(history.n);
  trajectory.state(view(x));
  std::size_t i = 0;
  double start = 0;
  const auto size = [&](std::size_t j) { return history.system.is_angle(j) ? 0 : std::abs(x[j]); };
  for (std::size_t j = 0; j < history.n; ++j) {
    start = std::max(start, std::abs(trajectory.start()[j]));
    if (size(j) > size(i)) i = j;
  }
  const double now = trajectory.elapsed();
  const double growth = size(i) / (start > 0 ? start : 1);
  Finding finding(Rule::steady_growth);
  if (now < kLate && !finding.above("growth from the start", growth, kGrowth)) return finding;
  const double foldings = std::log(size(i) / std::abs(history.to_state(i, earlier[i])));
  finding.above("share of its peak", size(i) / history.peak_state(i), 0.5)
      .above("power of the time", foldings / std::log(now / since),
             now < kLate ? kLeastPower : kLeastPowerIfLate);
  if (now >= kLate || !finding) return finding.below("e-foldings since the last look", foldings, 1);
  field.set_state(x);
  field.measure();
  const double rate = foldings / (now - since) * (history.system.is_logarithm(i) ? 1 : size(i));
  return finding.below("rate, as a share of the terms that cancel in it", rate / field.magnitude(i),
                       kLostInRounding);
}

}  // namespace ecosweep::classify::rules
