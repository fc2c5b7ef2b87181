// A trajectory on a chaotic set has forgotten where it began, to any precision that can be computed. So once
// some starts have left such a set for one attractor, following another tells no more than they did.
#pragma once

#include "solve/fast/point.hpp"

namespace ecosweep::solve::fast {

/// Whether a stable cycle lies among its returns, as in a periodic window.
inline bool holds_cycle(const Point& point, const ChaoticSet& set) {
  return std::ranges::any_of(point.fixed_points, [&](const FixedPoint& fixed) {
    return fixed.section == set.section && fixed.absent == set.absent && !fixed.is_focus &&
           set.is_near(fixed.y.data());
  });
}

/// The attractor that the set leads to, if enough starts have gone there and no other is known.
inline int only_exit(const Point& point, const ChaoticSet& set) {
  // A short transient is cheap to follow, and each start that does may find another way out.
  if (set.exits.size() < kExitsToFollow || static_cast<double>(set.served) < kConfirmingReturns) return kNone;
  const auto others = std::ranges::count_if(
      point.attractors, [](const result::Attractor& other) { return other.outcome != Outcome::chaos; });
  return others == 1 ? set.exits.front() : kNone;
}

}  // namespace ecosweep::solve::fast
