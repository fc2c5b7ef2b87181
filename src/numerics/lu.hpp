#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace ecosweep::numerics {

/// Solves square linear systems. Matrices are stored column by column.
class Lu {
 public:
  /// Returns the sign of the determinant: 0 if the matrix is singular or not finite.
  int factor(const double* matrix, std::size_t size);
  /// Replaces a right-hand side by its solution.
  void solve(double* values);

 private:
  std::size_t size_ = 0;
  std::array<double, 4> inverse_{};  // One or two unknowns are the common case, and need no decomposition.
  std::vector<double> factors_;      // L and U, with the reciprocals of the pivots on the diagonal.
  std::vector<double> scratch_;
  std::vector<std::size_t> order_;
};

}  // namespace ecosweep::numerics
