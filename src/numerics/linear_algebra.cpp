#include "numerics/linear_algebra.hpp"

#include <numeric>

#include "numerics/eigenvalues.hpp"
#include "numerics/lu.hpp"

namespace ecosweep::numerics {
namespace {

// a' b
Matrix transposed_times(const Matrix& a, const Matrix& b) {
  Matrix product(a.size());
  for (std::size_t column = 0; column < a.size(); ++column) {
    for (std::size_t row = 0; row < a.size(); ++row)
      product(row, column) =
          std::inner_product(a.column(row), a.column(row) + a.size(), b.column(column), 0.0);
  }
  return product;
}

Matrix identity(std::size_t size) {
  Matrix matrix(size);
  for (std::size_t i = 0; i < size; ++i) matrix(i, i) = 1;
  return matrix;
}

double frobenius_norm(const Matrix& a) {
  return std::sqrt(std::inner_product(a.data(), a.column(a.size()), a.data(), 0.0));
}

// One and two states are the common case, where a closed form is a hundred times faster than a decomposition.
Spectrum planar_eigenvalues(const Matrix& a) {
  const double half_trace = (a(0, 0) + a(1, 1)) / 2;
  const double half_gap = (a(0, 0) - a(1, 1)) / 2;
  const double discriminant = half_gap * half_gap + a(0, 1) * a(1, 0);
  if (discriminant < 0)
    return {{half_trace, std::sqrt(-discriminant)}, {half_trace, -std::sqrt(-discriminant)}};
  const double larger = half_trace + std::copysign(std::sqrt(discriminant), half_trace);
  return {larger, larger == 0 ? 0 : (a(0, 0) * a(1, 1) - a(0, 1) * a(1, 0)) / larger};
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

void factor_normal_equations(Lu& lu, const Matrix& matrix, double damping) {
  Matrix normal = transposed_times(matrix, matrix);
  // Any less would be lost in the rounding of the product.
  damping = std::max({damping, 1e-15 * frobenius_norm(normal), 1e-100});
  for (std::size_t i = 0; i < matrix.size(); ++i) normal(i, i) += damping;
  lu.factor(normal.data(), normal.size());
}

}  // namespace

Spectrum eigenvalues(const Matrix& matrix) {
  if (matrix.size() == 0) return {};
  if (matrix.size() == 1) return {matrix(0, 0)};
  if (matrix.size() == 2) return planar_eigenvalues(matrix);
  Spectrum spectrum(matrix.size());
  return find_eigenvalues(matrix.data(), matrix.size(), spectrum.data()) ? spectrum : Spectrum{std::nan("")};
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
  Lu lu;
  factor_normal_equations(lu, matrix, damping);
  lu.solve(solution.data());
  return solution;
}

Values null_direction(const Matrix& matrix) {
  Lu lu;
  factor_normal_equations(lu, matrix, 0);
  Values direction(matrix.size());
  for (std::size_t i = 0; i < direction.size(); ++i) direction[i] = std::sin(static_cast<double>(i * i + 1));
  for (int iteration = 0; iteration < 3; ++iteration) {  // Inverse iteration.
    lu.solve(direction.data());
    const double largest = largest_size(direction);
    for (double& entry : direction) entry /= largest;
  }
  return direction;
}

}  // namespace ecosweep::numerics
