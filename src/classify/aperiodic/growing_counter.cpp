// The other states have reached their attractor, and the counter's mean rate on it is not zero.
#include "classify/aperiodic/growing_counter.hpp"

#include <algorithm>

namespace ecosweep::classify::rules {

double growing_counter(const result::Attractor& attractor, const result::StateFigures& rate,
                       model::StateKind kind) {
  constexpr double kResolutionsFromZero = 3;
  // A rate that is never negative seems so only by the error of interpolation.
  constexpr double kUndershoot = 1e-3;
  const double sign = rate.mean < 0 && kind != model::StateKind::population ? -1 : 1;
  const auto [least, most] = std::minmax({sign * rate.min, sign * rate.max});
  const double noise = kResolutionsFromZero * rate.resolution;
  // The members of a continuum of equilibria need not be like their mean.
  if (attractor.continuum && attractor.outcome < Outcome::limit_cycle) return least > noise ? rate.mean : 0;
  return sign * rate.mean > noise || (least >= -kUndershoot * most && most > noise) ? rate.mean : 0;
}

}  // namespace ecosweep::classify::rules
