// Newton's method on one face. Steps are measured in widths and rates in sizes, so units change nothing.
#pragma once

#include <optional>

#include "analysis/system.hpp"

namespace ecosweep::analysis {

/// The equations of a Newton step: `slopes * step = -rates`.
struct StepEquations {
  Matrix slopes;
  Vector rates;
};

/// Makes the equations free of units, and uses rates per head where they exist, which keeps Newton's method
/// away from smaller faces. `widths` has an entry for each state of the face, then one for the axis if that
/// moves.
StepEquations step_equations(const System& system, const Linearisation& linearisation, const Vector& point,
                             const Face& face, const Vector& widths);

/// The widths of a face's states at a point.
Vector widths_of(const System& system, const Vector& point, const Face& face);

struct NewtonResult {
  std::optional<Vector> root;
  Indices lost;  ///< Without a root: the populations that the last step would have made negative.
};

/// Looks for a zero of the face's rates. Steps are at right angles to the columns of `pinned`.
NewtonResult find_root(System& system, const Face& face, Vector point, const Matrix& pinned = {});

/// Moves a point towards a root by Newton's method on log(gains/losses) in the logarithms of the populations.
/// That is nearly linear far from a root, so it crosses many powers of ten in a few steps (Savageau 1993).
std::optional<Vector> approach_root(System& system, const Face& face, Vector point);

}  // namespace ecosweep::analysis
