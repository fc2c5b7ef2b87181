// What decides the dynamics where the Jacobian does not: the terms of higher order on the centre manifold.
#pragma once

#include "analysis/system.hpp"

namespace ecosweep::analysis {

struct LyapunovCoefficient {
  double value = 0;
  bool vanishes = true;  ///< Whether it is zero but for rounding.
};

/// The first Lyapunov coefficient where the Jacobian of the states in `face` has the eigenvalue i*frequency
/// (Kuznetsov 2004, Elements of Applied Bifurcation Theory, eq. 5.39, with an eigenvector of length 1).
LyapunovCoefficient first_lyapunov_coefficient(System& system, const Vector& point, const Face& face,
                                               double frequency);

/// The flow along the eigenvector of a simple eigenvalue of zero.
struct Kernel {
  Vector direction;      ///< In the states' own units, with a length of one width.
  double quadratic = 0;  ///< The coordinate along it obeys s' = quadratic * s^2 + ...
};
Kernel kernel_at(System& system, const Vector& point, const Face& face);

/// Whether no start with a small displacement along that eigenvector, and no negative population, moves away.
bool holds_along_kernel(System& system, const Vector& point);

}  // namespace ecosweep::analysis
