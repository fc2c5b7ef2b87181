#include "analysis/continuation/normal_form.hpp"

#include <algorithm>
#include <bit>

#include "analysis/equilibria/newton.hpp"

namespace ecosweep::analysis {
namespace {

using ComplexVector = Eigen::VectorXcd;

// The rates near a point, in coordinates that count widths along the states of a face.
class Expansion {
 public:
  Expansion(System& system, const Vector& point, const Face& face)
      : system_(system), point_(point), face_(face), widths_(widths_of(system, point, face)) {
    const Matrix slopes = system.linearise(point, face).slopes;
    jacobian_ = widths_.cwiseInverse().asDiagonal() * slopes.leftCols(size()) * widths_.asDiagonal();
  }

  [[nodiscard]] Index size() const { return widths_.size(); }
  [[nodiscard]] const Matrix& jacobian() const { return jacobian_; }

  [[nodiscard]] Vector to_states(const Vector& coordinates) const {
    Vector states = Vector::Zero(system_.size());
    for (Index k = 0; k < size(); ++k) states[face_[k]] = coordinates[k] * widths_[k];
    return states;
  }
  [[nodiscard]] Vector from_states(const Vector& states) const {
    Vector coordinates(size());
    for (Index k = 0; k < size(); ++k) coordinates[k] = states[face_[k]] / widths_[k];
    return coordinates;
  }

  // The second or third derivative along complex directions, from their real and imaginary parts.
  ComplexVector form(const std::vector<ComplexVector>& directions) {
    constexpr std::array<Complex, 4> kPowersOfI{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
    ComplexVector sum = ComplexVector::Zero(size());
    for (unsigned imaginary = 0; imaginary < 1U << directions.size(); ++imaginary) {
      std::vector<Vector> parts;
      for (const ComplexVector& direction : directions) {
        const bool is_imaginary = (imaginary >> parts.size() & 1) != 0;
        parts.push_back(to_states(is_imaginary ? Vector(direction.imag()) : Vector(direction.real())));
      }
      sum += kPowersOfI.at(std::popcount(imaginary)) * from_states(system_.derivative_along(point_, parts));
    }
    return sum;
  }

 private:
  System& system_;
  const Vector& point_;
  const Face& face_;
  Vector widths_;
  Matrix jacobian_;
};

// The real matrix that acts on stacked real and imaginary parts as `a - i*frequency` does.
Matrix shifted(const Matrix& a, double frequency) {
  const Index n = a.rows();
  Matrix stacked = Matrix::Zero(2 * n, 2 * n);
  stacked.topLeftCorner(n, n) = a;
  stacked.bottomRightCorner(n, n) = a;
  for (Index i = 0; i < n; ++i) {
    stacked(i, n + i) = frequency;
    stacked(n + i, i) = -frequency;
  }
  return stacked;
}

ComplexVector unstacked(const Vector& parts) {
  ComplexVector whole(parts.size() / 2);
  for (Index i = 0; i < whole.size(); ++i) whole[i] = {parts[i], parts[whole.size() + i]};
  return whole;
}

ComplexVector solve_shifted(const Matrix& a, double frequency, const ComplexVector& right) {
  Vector parts(2 * right.size());
  parts << right.real(), right.imag();
  return unstacked(solve(shifted(a, frequency), parts).x);
}

}  // namespace

LyapunovCoefficient first_lyapunov_coefficient(System& system, const Vector& point, const Face& face,
                                               double frequency) {
  // Beside the terms of the sum, or beside the linear terms one width away.
  constexpr double kCancelled = 1e-9;
  constexpr double kNegligible = 1e-13;
  Expansion rates(system, point, face);
  const Matrix& a = rates.jacobian();
  const ComplexVector q = unstacked(null_vector(shifted(a, frequency)));
  const ComplexVector p = unstacked(null_vector(shifted(a.transpose(), -frequency)));
  const ComplexVector q_bar = q.conjugate();
  const ComplexVector mean_shift = solve_shifted(a, 0, rates.form({q, q_bar}));
  const ComplexVector second_harmonic = solve_shifted(a, 2 * frequency, rates.form({q, q}));
  const auto projected = [&](const ComplexVector& term) { return p.dot(term) / p.dot(q) / (2 * frequency); };
  const std::array terms{projected(rates.form({q, q, q_bar})), -2.0 * projected(rates.form({q, mean_shift})),
                         -projected(rates.form({q_bar, second_harmonic}))};
  const double sum = (terms[0] + terms[1] + terms[2]).real();
  const double size = std::abs(terms[0]) + std::abs(terms[1]) + std::abs(terms[2]);
  const double length_squared =
      rates.to_states(q.real()).squaredNorm() + rates.to_states(q.imag()).squaredNorm();
  // With a zero eigenvalue beside the pair, the mean shift is unbounded and the coefficient means nothing.
  constexpr double kZeroEigenvalue = 1e-7;
  const auto is_zero = [&](Complex value) { return std::abs(value) < kZeroEigenvalue * frequency; };
  if (std::ranges::any_of(eigenvalues_of(a).values, is_zero)) return {0, true};
  return {sum / length_squared, !(std::abs(sum) > kCancelled * size + kNegligible)};
}

Kernel kernel_at(System& system, const Vector& point, const Face& face) {
  Expansion rates(system, point, face);
  const Vector right = null_vector(rates.jacobian());
  const Vector left = null_vector(rates.jacobian().transpose());
  const Vector bend = rates.form({right.cast<Complex>(), right.cast<Complex>()}).real();
  return {rates.to_states(right), left.dot(bend) / left.dot(right) / 2};
}

bool holds_along_kernel(System& system, const Vector& point) {
  // In widths: a fifth power of it still stands out from rounding.
  constexpr double kDisplacement = 1e-2;
  constexpr int kIterations = 20;
  constexpr double kTakesPart = 1e-9;
  const Expansion rates(system, point, system.interior());
  const Index n = rates.size();
  const Vector right = null_vector(rates.jacobian());
  const Vector left = null_vector(rates.jacobian().transpose());
  // Lyapunov-Schmidt reduction: the displaced point at which the rates are a multiple of the eigenvector.
  Matrix bordered = Matrix::Zero(n + 1, n + 1);
  bordered.topLeftCorner(n, n) = rates.jacobian();
  bordered.col(n).head(n) = -right;
  bordered.row(n).head(n) = left;
  return std::ranges::none_of(std::array{kDisplacement, -kDisplacement}, [&](double displacement) {
    Vector beside = point;
    for (Index i = 0; i < n; ++i) {
      if (system.is_population(i) && point[i] == 0 && right[i] * displacement < -kTakesPart) return false;
    }
    beside.head(n) += rates.to_states(displacement * right);
    Vector residual = Vector::Zero(n + 1);
    double drift = 0;
    for (int iteration = 0; iteration < kIterations; ++iteration) {
      residual.head(n) = -rates.from_states(system.rates(beside));
      const Vector step = solve(bordered, residual).x;
      beside.head(n) += rates.to_states(step.head(n));
      drift = step[n];
    }
    const double noise = kRounding * left.cwiseAbs().dot(rates.from_states(system.linearise(beside).sizes));
    return !(drift * std::copysign(1, displacement) <= noise / std::abs(left.dot(right)));
  });
}

}  // namespace ecosweep::analysis
