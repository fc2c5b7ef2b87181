// What decides the dynamics where the Jacobian does not: the terms of higher order on the centre manifold.
#pragma once

#include <functional>
#include <span>

#include "numerics/dense.hpp"

namespace ecosweep::numerics::dense {

/// The rates of some states near an equilibrium, all in the states' own units.
struct LocalFlow {
  Vector widths;                  ///< The change in each state that counts as large.
  std::vector<bool> cannot_fall;  ///< For a population at zero.
  Matrix jacobian;
  /// At a displacement from the equilibrium: the rates, and their rounding errors.
  std::function<Vector(const Vector&)> rates, rounding;
  /// The second or third derivative along two or three directions.
  std::function<Vector(std::span<const Vector>)> derivative;
};

struct LyapunovCoefficient {
  double value = 0;
  bool vanishes = true;  ///< Whether it is zero but for rounding.
};

/// The first Lyapunov coefficient where the Jacobian has the eigenvalue i*frequency (Kuznetsov 2004, Elements
/// of Applied Bifurcation Theory, eq. 5.39, with an eigenvector of length 1).
LyapunovCoefficient first_lyapunov_coefficient(const LocalFlow& flow, double frequency);

/// The flow along the eigenvector of a simple eigenvalue of zero.
struct Kernel {
  Vector direction;      ///< In the states' own units, with a length of one width.
  double quadratic = 0;  ///< The coordinate along it obeys s' = quadratic * s^2 + ...
};
Kernel kernel_of(const LocalFlow& flow);

/// Whether no start beside the equilibrium moves away, where `neutral` eigenvalues lie on the imaginary axis
/// and the rest decay. `frequency` is that of a pair among them, or 0. It is false where that is not known:
/// for more than one zero or one pair, and for a pair whose first Lyapunov coefficient vanishes.
bool holds_on_centre_manifold(const LocalFlow& flow, std::ptrdiff_t neutral, double frequency);

}  // namespace ecosweep::numerics::dense
