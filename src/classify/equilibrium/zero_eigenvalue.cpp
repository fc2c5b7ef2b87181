// Where the linear terms do not say whether an equilibrium attracts, the trajectory must show that it does.
#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify::rules {

Finding zero_eigenvalue(const Approach& approach) {
  const double away = approach.distance();
  return Finding(Rule::zero_eigenvalue)
      .below("distance", away, thresholds::kClose)
      .above("distance of the start", approach.distance_of(approach.history.trajectory.start()),
             thresholds::zero_eigenvalue::kApproach * away);
}

}  // namespace ecosweep::classify::rules
