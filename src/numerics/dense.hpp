// Linear algebra on Eigen's types, for matrices of any shape and code that can afford the heap.
#pragma once

#include <Eigen/Core>
#include <complex>
#include <utility>
#include <vector>

namespace ecosweep::numerics::dense {

using Index = Eigen::Index;
using Indices = std::vector<Index>;
using Vector = Eigen::VectorXd;
using Matrix = Eigen::MatrixXd;
using Complex = std::complex<double>;

struct Solution {
  Vector x;
  bool unique = false;
};

/// Solves `a x = b`. Where `a` is singular or not square, gives the shortest of the best fits.
Solution solve(const Matrix& a, const Vector& b);

double determinant(const Matrix& a);

/// The eigenvalues by falling real part, and the size of the balanced matrix, which bounds their error.
struct Eigenvalues {
  std::vector<Complex> values;
  double norm = 0;
};
Eigenvalues eigenvalues_of(const Matrix& a);

/// The singular values in rising order, one for each column, and the direction that belongs to each.
struct SingularDirections {
  Vector values;
  Matrix directions;

  /// The directions whose values are at most `limit`.
  [[nodiscard]] Matrix below(double limit) const {
    return directions.leftCols((values.array() <= limit).count());
  }
};
SingularDirections singular_directions(const Matrix& a);

/// The unit vector that `a` comes closest to sending to zero, whatever the sizes of its rows.
Vector null_vector(const Matrix& a);

Vector product(const Matrix& a, const Vector& x);
Matrix submatrix(const Matrix& a, const Indices& rows, const Indices& columns);

/// The groups of indices that reach one another through entries that are not zero. The eigenvalues of a
/// matrix are those of these blocks.
std::vector<Indices> irreducible_blocks(const Matrix& a);

}  // namespace ecosweep::numerics::dense
