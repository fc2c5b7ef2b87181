#include "classify/linear_algebra.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace ecosweep::classify {
namespace {

using Eigen::Index;

Eigen::Map<const Eigen::MatrixXd> mapped(const Matrix& matrix) {
  const auto size = static_cast<Index>(matrix.size());
  return {matrix.data(), size, size};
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

// Bartels and Stewart 1972, on the complex Schur form A = Q T Q*.
Eigen::MatrixXd solve_lyapunov(const Matrix& matrix) {
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(
      Eigen::MatrixXcd(mapped(matrix).cast<std::complex<double>>()));
  const Eigen::MatrixXcd& t = schur.matrixT();
  const Index n = t.rows();
  Eigen::MatrixXcd y(n, n);
  for (Index column = 0; column < n; ++column) {
    for (Index row = 0; row < n; ++row) {
      std::complex<double> sum = row == column ? -1 : 0;
      for (Index k = 0; k < row; ++k) sum -= std::conj(t(k, row)) * y(k, column);
      for (Index k = 0; k < column; ++k) sum -= y(row, k) * t(k, column);
      y(row, column) = sum / (std::conj(t(row, row)) + t(column, column));
    }
  }
  const Eigen::MatrixXcd half = schur.matrixU().lazyProduct(y);
  return half.lazyProduct(schur.matrixU().adjoint()).real();
}

Eigen::LLT<Eigen::MatrixXd> normal_equations(const Matrix& matrix, double damping) {
  Eigen::MatrixXd normal = mapped(matrix).transpose().lazyProduct(mapped(matrix));
  // Any less would be lost in the rounding of the product.
  normal.diagonal().array() += std::max({damping, 1e-15 * normal.trace(), 1e-100});
  return Eigen::LLT<Eigen::MatrixXd>(normal);
}

}  // namespace

Spectrum eigenvalues(const Matrix& matrix) {
  if (matrix.size() == 0) return {};
  if (matrix.size() == 1) return {matrix(0, 0)};
  if (matrix.size() == 2) return planar_eigenvalues(matrix);
  if (mapped(matrix).allFinite()) {
    const Eigen::EigenSolver<Eigen::MatrixXd> solver(Eigen::MatrixXd(mapped(matrix)), false);
    if (solver.info() == Eigen::Success) return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
  }
  return {std::nan("")};
}

std::optional<LyapunovNorm> lyapunov_norm(const Matrix& matrix) {
  if (matrix.size() == 2) return planar_lyapunov_norm(matrix);
  LyapunovNorm norm{Matrix(matrix.size()), HUGE_VAL};
  if (matrix.size() == 0) return norm;
  if (!mapped(matrix).allFinite()) return std::nullopt;
  if (matrix.size() == 1) {
    norm.upper(0, 0) = 1;
    norm.decay = -matrix(0, 0);
    return norm.decay > 0 ? std::optional(norm) : std::nullopt;
  }
  const Eigen::MatrixXd p = solve_lyapunov(matrix);
  const Eigen::LLT<Eigen::MatrixXd> cholesky(p);
  if (!p.allFinite() || cholesky.info() != Eigen::Success) return std::nullopt;
  Eigen::Map<Eigen::MatrixXd>(norm.upper.data(), p.rows(), p.rows()) = cholesky.matrixU();
  norm.decay = 0.5 / std::min(p.norm(),
                              p.cwiseAbs().rowwise().sum().maxCoeff());  // Both bound its largest eigenvalue.
  return norm;
}

Values damped_solve(const Matrix& matrix, const Values& right, double damping) {
  if (matrix.size() == 0) return {};
  Eigen::VectorXd solution = mapped(matrix).transpose().lazyProduct(
      Eigen::Map<const Eigen::VectorXd>(right.data(), static_cast<Index>(right.size())));
  normal_equations(matrix, damping).solveInPlace(solution);
  return {solution.begin(), solution.end()};
}

Values null_direction(const Matrix& matrix) {
  const Eigen::LLT<Eigen::MatrixXd> normal = normal_equations(matrix, 0);
  Eigen::VectorXd direction(matrix.size());
  for (Index i = 0; i < direction.size(); ++i) direction[i] = std::sin(static_cast<double>(i * i + 1));
  for (int iteration = 0; iteration < 3; ++iteration) {  // Inverse iteration.
    normal.solveInPlace(direction);
    direction /= direction.cwiseAbs().maxCoeff();
  }
  return {direction.begin(), direction.end()};
}

}  // namespace ecosweep::classify
