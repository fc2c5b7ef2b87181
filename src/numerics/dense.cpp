#include "numerics/dense.hpp"

#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>

#include "numerics/linear_algebra.hpp"
#include "numerics/lu.hpp"

namespace ecosweep::numerics::dense {
namespace {

// A pivot this small beside its column is rounding error.
constexpr double kSmallestPivot = 1e-13;

std::size_t order_of(const Matrix& a) { return static_cast<std::size_t>(a.rows()); }

}  // namespace

Solution solve(const Matrix& a, const Vector& b) {
  if (a.size() == 0) return {Vector::Zero(a.cols()), true};
  if (a.rows() == a.cols()) {
    Lu lu;
    bool regular = lu.factor(a.data(), order_of(a)) != 0;
    for (Index i = 0; i < a.cols() && regular; ++i)
      regular = lu.pivot(static_cast<std::size_t>(i)) > kSmallestPivot * a.col(i).lpNorm<Eigen::Infinity>();
    if (regular) {
      Solution solution{b, true};
      lu.solve(solution.x.data());
      return solution;
    }
  }
  Eigen::CompleteOrthogonalDecomposition<Matrix> factors;
  factors.setThreshold(kSmallestPivot).compute(a);
  return {factors.solve(b), false};
}

double determinant(const Matrix& a) {
  Lu lu;
  double product = lu.factor(a.data(), order_of(a));
  for (std::size_t i = 0; i < order_of(a) && product != 0; ++i) product *= lu.pivot(i);
  return product;
}

Eigenvalues eigenvalues_of(const Matrix& a) {
  Eigenvalues result;
  const Spectrum values = eigenvalues({a.data(), order_of(a)}, &result.norm);
  result.values.assign(values.begin(), values.end());
  std::ranges::stable_sort(result.values, std::greater{}, [](Complex value) { return value.real(); });
  return result;
}

SingularDirections singular_directions(const Matrix& a) {
  if (a.cols() == 0) return {};
  Matrix square = Matrix::Zero(a.cols(), a.cols());
  square.topRows(a.rows()) = a;
  const Eigen::JacobiSVD<Matrix, Eigen::NoQRPreconditioner> factors(square, Eigen::ComputeFullV);
  if (factors.info() != Eigen::Success) return {Vector::Ones(a.cols()), Matrix::Identity(a.cols(), a.cols())};
  return {factors.singularValues().reverse(), factors.matrixV().rowwise().reverse()};
}

Vector null_vector(const Matrix& a) {
  return Eigen::Map<const Vector>(null_direction({a.data(), order_of(a)}).data(), a.rows()).normalized();
}

Vector product(const Matrix& a, const Vector& x) { return a * x; }

Matrix submatrix(const Matrix& a, const Indices& rows, const Indices& columns) {
  Matrix part(rows.size(), columns.size());
  for (Index j = 0; j < part.cols(); ++j) {
    for (Index i = 0; i < part.rows(); ++i) part(i, j) = a(rows[i], columns[j]);
  }
  return part;
}

std::vector<Indices> irreducible_blocks(const Matrix& a) {
  const Index count = a.rows();
  Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic> reaches = a.leftCols(count).array() != 0;
  for (Index via = 0; via < count; ++via) {  // Warshall 1962.
    for (Index j = 0; j < count; ++j) {
      if (reaches(via, j)) reaches.col(j) = reaches.col(j) || reaches.col(via);
    }
  }
  std::vector<Indices> blocks;
  for (Index i = 0; i < count; ++i) {
    const auto block = std::ranges::find_if(
        blocks, [&](const Indices& members) { return reaches(i, members[0]) && reaches(members[0], i); });
    if (block == blocks.end()) {
      blocks.push_back({i});
    } else {
      block->push_back(i);
    }
  }
  return blocks;
}

}  // namespace ecosweep::numerics::dense
