#pragma once

#include <array>
#include <cstddef>

#include "numerics/values.hpp"

namespace ecosweep::numerics {

/// Solves square linear systems. Matrices are stored column by column.
class Lu {
 public:
  /// Returns the sign of the determinant: 0 if the matrix is singular or not finite.
  int factor(const double* matrix, std::size_t size);
  /// Replaces a right-hand side by its solution.
  void solve(double* values);
  /// The size of the pivot in a column. Their product is the size of the determinant.
  [[nodiscard]] double pivot(std::size_t column) const;

 private:
  std::size_t size_ = 0;
  std::array<double, 2> pivots_{};    // The first pivot, and the determinant.
  std::array<double, 4> inverse_{};   // One or two unknowns are the common case, and need no decomposition.
  InlineVector<double, 16> factors_;  // L and U, with the reciprocals of the pivots on the diagonal.
  Values scratch_;
  Indices order_;
};

}  // namespace ecosweep::numerics
