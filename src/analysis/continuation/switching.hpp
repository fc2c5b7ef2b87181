// Points on the branches that meet a path.
#pragma once

#include "analysis/continuation/crossings.hpp"

namespace ecosweep::analysis {

/// A point of a curve from which to follow it.
struct Seed {
  Face face;
  Vector point;
};

/// Points of the other branch through a branch point, beside it. `direction` is the null vector there, and
/// `face` holds the states that it moves. There are none if that branch has a negative population.
std::vector<Seed> seeds_across(const Path& path, const Crossing& crossing, const Face& face,
                               const Vector& direction);

/// Points of the branches that go on where a path ends: on a smaller face where populations vanish, and on a
/// larger one where a held population is released.
std::vector<Seed> seeds_beyond_ends(const Path& path);

/// The equilibrium on a smaller face that a curve tends to as it goes on in `direction`, if it tends to one
/// while the parameter stands still.
std::optional<Seed> limit_of(const Curve& curve, const Vector& coordinates, const Vector& direction);

}  // namespace ecosweep::analysis
