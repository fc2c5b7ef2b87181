// On a line of equilibria a trajectory stops wherever it arrives.
#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify::rules {

Finding line_of_equilibria(const Approach& approach) {
  const double away = approach.distance();
  Finding finding(Rule::line_of_equilibria);
  using namespace thresholds::line_of_equilibria;
  const History& history = approach.history;
  double drift = 0;
  bool power_law = false;
  for (std::size_t i = 0; i < history.n; ++i) {
    const double unit = history.system.is_logarithm(i)    ? 1
                        : history.system.is_population(i) ? approach.x[i]
                                                          : approach.size[i];
    const double pace = std::abs(history.trajectory.slope()[i]) * history.trajectory.elapsed() / unit;
    if (!approach.vanishes(i)) drift = std::max(drift, pace);
    // The same for its distance from the equilibrium.
    const double closing = approach.vanishes(i)
                               ? pace
                               : pace * (history.system.is_population(i) ? approach.x[i] : unit) /
                                     std::abs(approach.x[i] - approach.equilibrium.x[i]);
    power_law = power_law || (closing > kLeastFall && closing < kPowerLaw);
  }
  finding.below("distance", away, thresholds::kClose)
      .below("drift in an e-folding of the time", drift, power_law ? kDriftUnderPowerLaw : kDrift);
  if (!approach.equilibrium.spirals) return finding;
  // It could be circling the line for ever.
  return finding.above("distance of the start", approach.distance_of(approach.history.trajectory.start()),
                       thresholds::zero_eigenvalue::kApproach * away);
}

// After a large epidemic, say, a population can stop at any small size. One that tends to zero instead falls
// by a like factor each time that the clock doubles.
FateOnLine fate_on_line(const Approach& approach, RootFinder& roots, const std::optional<Look>& earlier) {
  using namespace thresholds::line_of_equilibria;
  const History& history = approach.history;
  Indices rare;
  for (std::size_t i = 0; i < history.n; ++i) {
    if (!history.system.is_logarithm(i) || !approach.vanishes(i) || approach.x[i] == 0) continue;
    // The line leaves the face here if an equilibrium remains when the population is lifted off it.
    Values lifted = approach.equilibrium.x;
    const double lift = lifted[i] = kFadingShare * approach.size[i];
    if (roots.project(lifted, approach.size, i) && lifted[i] > 0.9 * lift) rare.push_back(i);
  }
  FateOnLine fate{true, {}, earlier};
  if (rare.empty()) return fate;
  const std::span<const double> y = history.trajectory.y();
  const double time = history.trajectory.elapsed();
  if (earlier && time < 2 * earlier->time) return {false, {}, earlier};
  for (const std::size_t i : rare) {
    if (earlier && std::abs(earlier->y[i] - y[i]) <= kLeastFall) fate.stopped.push_back(i);
  }
  if (!fate.stopped.empty()) return fate;
  const int falls = earlier ? earlier->falls + 1 : 0;
  return {falls >= kFallsToVanish, {}, Look{Values(y.begin(), y.end()), time, falls}};
}

}  // namespace ecosweep::classify::rules
