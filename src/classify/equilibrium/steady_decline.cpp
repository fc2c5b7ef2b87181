// Where a rate is 0/0, as is S*I/N with nobody left, the ratios decide. The populations must fall at steady
// rates, which stay the same far ahead, where those that fall faster have become negligible.
#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify::rules {

Finding steady_decline(const Approach& approach, Field& field, double& exponent) {
  using namespace thresholds::steady_decline;
  const integrate::System& system = approach.history.system;
  const integrate::Trajectory& trajectory = approach.history.trajectory;
  Finding finding(Rule::steady_decline);
  if (!finding.below("distance", approach.distance(), thresholds::kClose)) return finding;
  Indices falling;
  Values depth(system.size());
  Values rate(system.size());
  double highest = -kInfinity;
  double slowest = -kInfinity;
  double fastest = 0;
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (!approach.vanishes(i) || trajectory.is_zero(i)) continue;
    falling.push_back(i);
    depth[i] = system.is_logarithm(i) ? trajectory.y()[i] : std::log(trajectory.y()[i]);
    rate[i] = trajectory.slope()[i] / (system.is_logarithm(i) ? 1 : trajectory.y()[i]);
    highest = std::max(highest, depth[i]);
    slowest = std::isnan(rate[i]) ? kInfinity : std::max(slowest, rate[i]);
    fastest = std::min(fastest, rate[i]);
  }
  if (!finding.below("largest growth per head", slowest, 0)) return finding;
  field.set_state(approach.x);
  for (const std::size_t i : falling) {
    const double lag =
        slowest - rate[i] > kSameRate * -slowest ? (slowest - rate[i]) / (slowest - fastest) : 0;
    field[i] = std::exp(depth[i] + std::max(kDeepest - highest, 0.0) - kAhead * (1 + lag));
  }
  field.evaluate();
  Values changes;
  for (const std::size_t i : falling) {
    if (system.is_floored(i) && field[i] == 0) continue;
    changes.push_back(field.rate(i) / (system.is_logarithm(i) ? 1 : field[i]) / rate[i] - 1);
  }
  exponent = slowest;
  return finding.below("change of the rates far ahead", largest_size(changes), kLargestChange);
}

}  // namespace ecosweep::classify::rules
