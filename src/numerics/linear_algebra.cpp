#include "numerics/linear_algebra.hpp"

#include <numeric>

#include "numerics/lu.hpp"

namespace ecosweep::numerics {
namespace {

Matrix identity(std::size_t size) {
  Matrix matrix(size);
  for (std::size_t i = 0; i < size; ++i) matrix(i, i) = 1;
  return matrix;
}

std::optional<LyapunovNorm> planar_lyapunov_norm(const Matrix& a) {
  const double determinant = a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0);
  const double factor = -0.5 / ((a(0, 0) + a(1, 1)) * determinant);
  const double p = factor * (determinant + a(1, 0) * a(1, 0) + a(1, 1) * a(1, 1));
  const double q = -factor * (a(0, 0) * a(1, 0) + a(0, 1) * a(1, 1));
  const double r = factor * (determinant + a(0, 0) * a(0, 0) + a(0, 1) * a(0, 1));
  if (!(p > 0 && r - q * q / p > 0 && std::isfinite(p + r))) return std::nullopt;
  LyapunovNorm norm{Matrix(2), 1 / (p + r + std::sqrt((p - r) * (p - r) + 4 * q * q))};
  norm.upper(0, 0) = std::sqrt(p);
  norm.upper(0, 1) = q / norm.upper(0, 0);
  norm.upper(1, 1) = std::sqrt(r - q * q / p);
  return norm;
}

// Newton's iteration for the sign of A, which is -I, carries 2P along with it (Roberts 1980).
std::optional<Matrix> solve_lyapunov(Matrix a) {
  const std::size_t n = a.size();
  Matrix twice = identity(n);
  Lu lu;
  for (int iteration = 0; iteration < 60; ++iteration) {
    if (lu.factor(a.data(), n) == 0) break;
    Matrix inverse = identity(n);
    for (std::size_t column = 0; column < n; ++column) lu.solve(&inverse(0, column));
    const Matrix image = transposed_times(transposed_times(twice, inverse), inverse);
    const double balance = std::sqrt(frobenius_norm(inverse) / frobenius_norm(a));
    double left = 0;
    for (std::size_t k = 0; k < n * n; ++k) {
      twice.data()[k] = (balance * twice.data()[k] + image.data()[k] / balance) / 2;
      a.data()[k] = (balance * a.data()[k] + inverse.data()[k] / balance) / 2;
      left += std::abs(a.data()[k] + (k % (n + 1) == 0 ? 1 : 0));
    }
    if (left > 1e-9) continue;
    for (std::size_t k = 0; k < n * n; ++k) twice.data()[k] /= 2;
    return twice;
  }
  return std::nullopt;
}

}  // namespace

Matrix transposed_times(const Matrix& a, const Matrix& b) {
  Matrix product(a.size());
  for (std::size_t column = 0; column < a.size(); ++column) {
    for (std::size_t row = 0; row < a.size(); ++row)
      product(row, column) =
          std::inner_product(a.column(row), a.column(row) + a.size(), b.column(column), 0.0);
  }
  return product;
}

double frobenius_norm(const Matrix& a) {
  return std::sqrt(std::inner_product(a.data(), a.column(a.size()), a.data(), 0.0));
}

std::optional<Matrix> cholesky_upper(const Matrix& p) {
  Matrix upper(p.size());
  for (std::size_t column = 0; column < p.size(); ++column) {
    for (std::size_t row = 0; row <= column; ++row) {
      const double left = p(row, column) - std::inner_product(upper.column(row), upper.column(row) + row,
                                                              upper.column(column), 0.0);
      if (row == column && !(left > 0)) return std::nullopt;
      upper(row, column) = row == column ? std::sqrt(left) : left / upper(row, row);
    }
  }
  return upper;
}

std::optional<LyapunovNorm> lyapunov_norm(const Matrix& matrix) {
  if (matrix.size() == 1 && matrix(0, 0) < 0) return LyapunovNorm{identity(1), -matrix(0, 0)};
  if (matrix.size() < 2) return std::nullopt;
  if (matrix.size() == 2) return planar_lyapunov_norm(matrix);
  const std::optional<Matrix> p = solve_lyapunov(matrix);
  const std::optional<Matrix> upper = p ? cholesky_upper(*p) : std::nullopt;
  if (!p || !upper) return std::nullopt;
  // The norm of its square bounds the largest eigenvalue of P closely.
  return LyapunovNorm{*upper, 0.5 / std::sqrt(frobenius_norm(transposed_times(*p, *p)))};
}

Values damped_solve(const Matrix& matrix, const Values& right, double damping) {
  Values solution(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i)
    solution[i] = std::inner_product(right.begin(), right.end(), matrix.column(i), 0.0);
  Matrix normal = transposed_times(matrix, matrix);
  // Any less would be lost in the rounding of the product.
  damping = std::max({damping, 1e-15 * frobenius_norm(normal), 1e-100});
  for (std::size_t i = 0; i < matrix.size(); ++i) normal(i, i) += damping;
  Lu lu;
  lu.factor(normal.data(), normal.size());
  lu.solve(solution.data());
  return solution;
}

// Inverse iteration, whose shift is no more than the rounding error of each row.
Values null_direction(const Matrix& matrix) {
  constexpr double kShift = 1e-15;
  constexpr int kIterations = 3;
  constexpr int kMostShifts = 4;
  const std::size_t n = matrix.size();
  Values rows(n);
  Values direction(n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) rows[i] = std::max(rows[i], std::abs(matrix(i, j)));
    direction[i] = (2 + std::sin(static_cast<double>(1 + i * i))) / 3;  // Anything with no symmetry.
  }
  const double largest = largest_size(rows);
  Matrix shifted = matrix;
  Lu lu;
  // Rounding can leave it exactly singular.
  for (int shift = 1; shift <= kMostShifts; ++shift) {
    for (std::size_t i = 0; i < n; ++i)
      shifted(i, i) += shift * kShift * (rows[i] > 0 ? rows[i] : largest > 0 ? kShift * largest : 1);
    if (lu.factor(shifted.data(), n) == 0) continue;
    for (int iteration = 0; iteration < kIterations; ++iteration) {
      lu.solve(direction.data());
      const double size = largest_size(direction);
      for (double& entry : direction) entry /= size;
    }
    break;
  }
  return direction;
}

}  // namespace ecosweep::numerics
