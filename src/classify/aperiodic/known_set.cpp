// A later start need not prove a torus or chaos again. It joins the set once its returns keep to it.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify {

double distance_to_sample(const History& history, const AperiodicSample& sample, const Values& y,
                          double enough, std::size_t skipped) {
  double best = kInfinity;
  for (std::size_t k = 0; k < sample.points.size() && best > enough; ++k) {
    double apart = k == skipped ? kInfinity : 0;
    for (std::size_t i = 0; i < history.n && apart < best; ++i) {
      const double other = sample.points[k][i];
      // A population that the sample lacks, and that cannot invade, may still be on its way out.
      if (other == history.zero(i) && !sample.invaders[i] &&
          history.is_rare(i, y[i], kFadingShare * kFadingShare))
        continue;
      apart = std::max(apart, std::abs(history.difference(i, y[i], other)) * sample.weights[i]);
    }
    best = std::min(best, apart);
  }
  return best;
}

Finding rules::known_set(const Returns& returns, std::size_t near) {
  Finding finding(Rule::known_set);
  if (!finding.above("returns in a row on the set", static_cast<double>(near),
                     thresholds::known_set::kReturnsToJoin - 1))
    return finding;
  // A trajectory that is settling on a cycle among the points is not on the attractor.
  return finding.none("lag at which the returns repeat", static_cast<double>(returns.settled_lag()));
}

}  // namespace ecosweep::classify
