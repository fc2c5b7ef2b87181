#include "numerics/centre_manifold.hpp"

#include <algorithm>
#include <array>
#include <bit>

namespace ecosweep::numerics::dense {
namespace {

using ComplexVector = Eigen::VectorXcd;

// The flow in coordinates that count widths.
class Expansion {
 public:
  explicit Expansion(const LocalFlow& flow)
      : flow_(flow),
        jacobian_(flow.widths.cwiseInverse().asDiagonal() * flow.jacobian * flow.widths.asDiagonal()) {}

  [[nodiscard]] Index size() const { return jacobian_.rows(); }
  [[nodiscard]] const Matrix& jacobian() const { return jacobian_; }
  [[nodiscard]] Vector to_states(const Vector& coordinates) const {
    return coordinates.cwiseProduct(flow_.widths);
  }
  [[nodiscard]] Vector from_states(const Vector& states) const { return states.cwiseQuotient(flow_.widths); }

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
      sum += kPowersOfI.at(std::popcount(imaginary)) * from_states(flow_.derivative(parts));
    }
    return sum;
  }

 private:
  const LocalFlow& flow_;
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

// Whether no start with a small displacement along the eigenvector, and no negative population, moves away.
bool holds_along_kernel(const LocalFlow& flow) {
  // In widths: a fifth power of it still stands out from rounding.
  constexpr double kDisplacement = 1e-2;
  constexpr int kIterations = 20;
  constexpr double kTakesPart = 1e-9;
  const Expansion rates(flow);
  const Index n = rates.size();
  const Vector right = null_vector(rates.jacobian());
  const Vector left = null_vector(rates.jacobian().transpose());
  // Lyapunov-Schmidt reduction: the displaced point at which the rates are a multiple of the eigenvector.
  Matrix bordered = Matrix::Zero(n + 1, n + 1);
  bordered.topLeftCorner(n, n) = rates.jacobian();
  bordered.col(n).head(n) = -right;
  bordered.row(n).head(n) = left;
  return std::ranges::none_of(std::array{kDisplacement, -kDisplacement}, [&](double displacement) {
    for (Index i = 0; i < n; ++i) {
      if (flow.cannot_fall[i] && right[i] * displacement < -kTakesPart) return false;
    }
    Vector beside = rates.to_states(displacement * right);
    Vector residual = Vector::Zero(n + 1);
    double drift = 0;
    for (int iteration = 0; iteration < kIterations; ++iteration) {
      residual.head(n) = -rates.from_states(flow.rates(beside));
      const Vector step = solve(bordered, residual).x;
      beside += rates.to_states(step.head(n));
      drift = step[n];
    }
    const double noise = left.cwiseAbs().dot(rates.from_states(flow.rounding(beside)));
    return !(drift * std::copysign(1, displacement) <= noise / std::abs(left.dot(right)));
  });
}

}  // namespace

LyapunovCoefficient first_lyapunov_coefficient(const LocalFlow& flow, double frequency) {
  // Beside the terms of the sum, or beside the linear terms one width away.
  constexpr double kCancelled = 1e-9;
  constexpr double kNegligible = 1e-13;
  Expansion rates(flow);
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

Kernel kernel_of(const LocalFlow& flow) {
  Expansion rates(flow);
  const Vector right = null_vector(rates.jacobian());
  const Vector left = null_vector(rates.jacobian().transpose());
  const Vector bend = rates.form({right.cast<Complex>(), right.cast<Complex>()}).real();
  return {rates.to_states(right), left.dot(bend) / left.dot(right) / 2};
}

bool holds_on_centre_manifold(const LocalFlow& flow, std::ptrdiff_t neutral, double frequency) {
  if (neutral == 1) return holds_along_kernel(flow);
  if (neutral != 2 || frequency == 0) return false;
  const LyapunovCoefficient coefficient = first_lyapunov_coefficient(flow, frequency);
  return !coefficient.vanishes && coefficient.value < 0;
}

}  // namespace ecosweep::numerics::dense
