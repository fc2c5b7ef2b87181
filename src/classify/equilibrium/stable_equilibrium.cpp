// No trajectory leaves the capture zone of a sink.
#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify::rules {

double distance_in_zone(const integrate::System& system, const Equilibrium& equilibrium, const Values& x) {
  if (equilibrium.zone.empty()) return kInfinity;
  const double* shape = equilibrium.zone.data() + x.size();
  double distance = 0;
  for (std::size_t row = 0; row < x.size(); ++row) {
    double sum = 0;
    for (std::size_t column = row; column < x.size(); ++column) {
      const double offset = x[column] - equilibrium.x[column];
      sum += *shape++ * (system.is_angle(column) ? wrap_angle(offset) : offset);
    }
    distance += sum * sum;
  }
  return distance;
}

Finding stable_equilibrium(const Equilibrium& equilibrium, double in_zone) {
  return Finding(Rule::stable_equilibrium)
      .note("exponent", equilibrium.exponent)
      .below("distance in the capture zone", std::sqrt(in_zone), 1);
}

Finding stable_equilibrium(const Approach& approach) {
  const Equilibrium& equilibrium = approach.equilibrium;
  const double away = approach.distance();
  const double close =
      equilibrium.zone.empty() ? thresholds::kClose : thresholds::stable_equilibrium::kWithinError;
  if (!equilibrium.zone.empty() && !(away < close))
    return stable_equilibrium(equilibrium,
                              distance_in_zone(approach.history.system, equilibrium, approach.x));
  return Finding(Rule::stable_equilibrium)
      .note("exponent", equilibrium.exponent)
      .below("distance", away, close);
}

}  // namespace ecosweep::classify::rules
