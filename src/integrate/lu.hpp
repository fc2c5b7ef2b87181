#pragma once

#include <array>
#include <cstddef>
#include <memory>

namespace ecosweep::integrate {

/// Solves square linear systems. Matrices are stored column by column.
class Lu {
 public:
  Lu();
  ~Lu();

  /// Returns the sign of the determinant: 0 if the matrix is singular or not finite.
  int factor(const double* matrix, std::size_t size);
  /// Replaces a right-hand side by its solution.
  void solve(double* values) const;

 private:
  struct Large;
  std::size_t size_ = 0;
  std::array<double, 4> inverse_{};  // One or two unknowns are the common case, and need no decomposition.
  std::unique_ptr<Large> large_;
};

}  // namespace ecosweep::integrate
