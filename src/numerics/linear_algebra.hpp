// Linear algebra that stays off the heap for up to four states.
#pragma once

#include <optional>

#include "numerics/eigenvalues.hpp"
#include "numerics/values.hpp"

namespace ecosweep::numerics {

/// a' b
Matrix transposed_times(const Matrix& a, const Matrix& b);
double frobenius_norm(const Matrix& a);
/// The U with U'U = P. Nothing unless P is positive definite.
std::optional<Matrix> cholesky_upper(const Matrix& p);

/// A norm |U d| that shrinks along every solution of d' = A d.
struct LyapunovNorm {
  Matrix upper;      ///< U
  double decay = 0;  ///< It shrinks at this rate or faster.
};

/// From the solution P = U'U of A'P + PA = -I. Nothing unless A is stable.
std::optional<LyapunovNorm> lyapunov_norm(const Matrix& matrix);

/// The x that minimises |A x - b|² + damping |x|².
Values damped_solve(const Matrix& matrix, const Values& right, double damping);

/// The direction that a nearly singular matrix sends to zero, whatever the sizes of its rows. Its largest
/// entry has the size 1.
Values null_direction(const Matrix& matrix);

}  // namespace ecosweep::numerics
