#pragma once

#include <complex>
#include <optional>

#include "numerics/values.hpp"

namespace ecosweep::numerics {

using Spectrum = InlineVector<std::complex<double>, 4>;

/// The eigenvalues, those of a complex pair included. Not numbers if the matrix is not finite.
Spectrum eigenvalues(const Matrix& matrix);

/// A norm |U d| that shrinks along every solution of d' = A d.
struct LyapunovNorm {
  Matrix upper;      ///< U
  double decay = 0;  ///< It shrinks at this rate or faster.
};

/// From the solution P = U'U of A'P + PA = -I. Nothing unless A is stable.
std::optional<LyapunovNorm> lyapunov_norm(const Matrix& matrix);

/// The x that minimises |A x - b|² + damping |x|².
Values damped_solve(const Matrix& matrix, const Values& right, double damping);

/// The direction that a singular matrix shrinks most, scaled so that its largest entry is 1.
Values null_direction(const Matrix& matrix);

}  // namespace ecosweep::numerics
