#include "analysis/linear_algebra.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/QR>
#include <Eigen/SVD>
#include <algorithm>

namespace ecosweep::analysis {
namespace {

// A pivot this small beside its column is rounding error.
constexpr double kSmallestPivot = 1e-13;

// Rescales the states by powers of two until rows and columns match, so that units cost no digits (Parlett
// and Reinsch 1969).
void balance_rows_and_columns(Matrix& a) {
  constexpr int kMostPasses = 100;
  bool changed = true;
  for (int pass = 0; changed && pass < kMostPasses; ++pass) {
    changed = false;
    for (Index i = 0; i < a.rows(); ++i) {
      const double diagonal = std::exchange(a(i, i), 0);
      const double ratio = a.row(i).lpNorm<1>() / a.col(i).lpNorm<1>();
      const int shift = std::isnormal(ratio) ? static_cast<int>(std::log2(ratio) / 2) : 0;
      a.col(i) *= std::ldexp(1, shift);
      a.row(i) *= std::ldexp(1, -shift);
      a(i, i) = diagonal;
      changed = changed || shift != 0;
    }
  }
}

}  // namespace

Solution solve(const Matrix& a, const Vector& b) {
  if (a.size() == 0) return {Vector::Zero(a.cols()), true};
  if (a.rows() == a.cols()) {
    const Eigen::PartialPivLU<Matrix> factors(a);
    bool regular = true;
    for (Index i = 0; i < a.cols() && regular; ++i)
      regular = std::abs(factors.matrixLU()(i, i)) > kSmallestPivot * a.col(i).lpNorm<Eigen::Infinity>();
    if (regular) return {factors.solve(b), true};
  }
  Eigen::CompleteOrthogonalDecomposition<Matrix> factors;
  factors.setThreshold(kSmallestPivot).compute(a);
  return {factors.solve(b), false};
}

double determinant(const Matrix& a) { return Eigen::PartialPivLU<Matrix>(a).determinant(); }

Eigenvalues eigenvalues_of(Matrix a) {
  if (a.rows() == 1) return {{a(0, 0)}, std::abs(a(0, 0))};
  balance_rows_and_columns(a);
  Eigenvalues result{{}, a.lpNorm<Eigen::Infinity>()};
  // The real Schur form holds a complex pair in each block of two on its diagonal.
  const Matrix schur = Eigen::RealSchur<Matrix>(a, false).matrixT();
  for (Index i = 0; i < a.rows(); ++i) {
    if (i + 1 == a.rows() || schur(i + 1, i) == 0) {
      result.values.emplace_back(schur(i, i));
      continue;
    }
    const double half_gap = (schur(i, i) - schur(i + 1, i + 1)) / 2;
    const double turn = std::sqrt(std::abs(half_gap * half_gap + schur(i + 1, i) * schur(i, i + 1)));
    ++i;
    result.values.emplace_back(schur(i, i) + half_gap, turn);
    result.values.emplace_back(schur(i, i) + half_gap, -turn);
  }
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

Vector null_vector(Matrix a) {
  // Inverse iteration, whose shift is no more than the rounding error of each row.
  constexpr double kShift = 1e-15;
  constexpr int kIterations = 3;
  const double largest = a.lpNorm<Eigen::Infinity>();
  Vector x(a.cols());
  for (Index i = 0; i < a.rows(); ++i) {
    const double size = a.row(i).lpNorm<Eigen::Infinity>();
    a(i, i) += kShift * (size > 0 ? size : largest > 0 ? kShift * largest : 1);
    x[i] = 2 + std::sin(static_cast<double>(1 + i * i));  // Anything with no symmetry.
  }
  const Eigen::PartialPivLU<Matrix> factors(a);
  Vector next = x;
  for (int i = 0; i < kIterations; ++i) next = factors.solve(next).normalized().eval();
  return next.allFinite() ? next : Vector(singular_directions(a).directions.col(0));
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

}  // namespace ecosweep::analysis
