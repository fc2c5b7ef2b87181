#include "analysis/equilibria/spectrum.hpp"

#include <algorithm>

namespace ecosweep::analysis {
namespace {

// The error of an eigenvalue beside the largest entry of its block, with room for the equilibrium's own.
constexpr double kEigenvalueRounding = 1e-12;
// A displacement, in widths, that is too small to change a derivative unless it crosses a kink.
constexpr double kAcrossAKink = 1e-11;

// Marks the derivatives that differ on the two sides of the point, and takes those from inside at a face.
void mark_kinks(System& system, const Vector& point, Matrix& slopes) {
  constexpr double kJump = 1e-4;
  constexpr double kTraceOfTheInside = 1e-60;
  const Vector inside = system.just_inside(point);
  const Matrix usual = system.jacobian(system.generic_point(system.interior())).cwiseAbs();
  const Matrix from_inside = system.jacobian(inside);
  for (Index i = 0; i < slopes.size(); ++i) {
    if (std::abs(from_inside(i) - slopes(i)) > kTraceOfTheInside && std::isfinite(slopes(i)))
      slopes(i) = from_inside(i);
  }
  Vector shift = Vector::Zero(point.size());
  for (Index i = 0; i < system.size(); ++i)
    shift[i] = kAcrossAKink * system.width(inside, i) * (1.5 + std::sin(static_cast<double>(i * i)));
  const Matrix ahead = system.jacobian(inside + shift);
  const Matrix behind = system.jacobian(inside - shift);
  const Matrix farther = system.jacobian(inside + 2 * shift);
  for (Index i = 0; i < slopes.size(); ++i) {
    // Across a kink the change is far larger than it is over the same distance beside it.
    const double jump = std::abs(ahead(i) - behind(i));
    if (kJump * jump > std::abs(farther(i) - ahead(i)) + kAcrossAKink * (std::abs(ahead(i)) + usual(i)))
      slopes(i) = NAN;
  }
}

constexpr double kFromZero = 1e-30;

bool grows_when_displaced(System& system, const Vector& point, Index state) {
  const double size = (point[state] == 0 ? kFromZero : kAcrossAKink) * system.width(point, state);
  return std::ranges::any_of(std::array{size, -size}, [&](double shift) {
    Vector beside = point;
    beside[state] += shift;
    if (system.is_population(state) && beside[state] < 0) return false;
    const double rate = system.rates(beside)[state];
    return (std::isnan(rate) ? system.rates(system.just_inside(beside))[state] : rate) * shift > 0;
  });
}

// Two sexes may each decline alone and yet grow together. Euler steps let the ratios of the absent settle.
bool grow_together(System& system, const Vector& point, const Indices& block) {
  constexpr int kSteps = 200;
  Indices absent;
  std::ranges::copy_if(block, std::back_inserter(absent),
                       [&](Index i) { return system.is_population(i) && point[i] == 0; });
  if (absent.size() < 2) return false;
  Vector beside = point;
  for (const Index i : absent) beside[i] = kFromZero * system.width(point, i);
  double best = 0;
  for (int step = 0; step < kSteps; ++step) {
    const Vector per_head = system.rates(beside).cwiseQuotient(beside.head(system.size()));
    double fastest = 0;
    for (const Index i : absent) fastest = std::max(fastest, std::abs(per_head[i]));
    double largest = 0;
    for (const Index i : absent) {
      beside[i] *= 1 + 0.2 * per_head[i] / (fastest * (1 + step / 20.0));
      if (const double size = beside[i] / system.width(point, i); size > largest) {
        largest = size;
        best = per_head[i];
      }
    }
    if (!(largest > 0)) return false;
    for (const Index i : absent) beside[i] *= kFromZero / largest;
  }
  return best > 0;
}

}  // namespace

Matrix stability_matrix(System& system, const Vector& point) {
  Matrix slopes = system.jacobian(point);
  if (system.is_lotka_volterra()) return slopes;
  if (system.is_piecewise()) mark_kinks(system, point, slopes);
  const Linearisation here = system.linearise(point);
  for (Index i = 0; i < system.size(); ++i) {
    if (!system.is_population(i) || point[i] != 0 || !(here.rates[i] < -kRounding * here.sizes[i])) continue;
    slopes.row(i).setZero();
    slopes(i, i) = -INFINITY;
  }
  return slopes;
}

int Spectrum::growing() const {
  return static_cast<int>(std::ranges::count_if(values, [&](Complex z) { return z.real() > rounding; }));
}

int Spectrum::neutral() const {
  return static_cast<int>(
      std::ranges::count_if(values, [&](Complex z) { return std::abs(z.real()) <= rounding; }));
}

Spectrum spectrum_of(System& system, const Vector& point, const Matrix& stability, const Indices& block) {
  const Matrix part = submatrix(stability, block, block);
  if (part.allFinite()) {
    system.charge(static_cast<double>(part.size() * (100 + 5 * part.rows())));
    Eigenvalues eigenvalues = eigenvalues_of(part);
    return {std::move(eigenvalues.values), block.size() > 1 ? kEigenvalueRounding * eigenvalues.norm : 0};
  }
  const bool grows =
      std::ranges::any_of(block, [&](Index i) { return grows_when_displaced(system, point, i); }) ||
      grow_together(system, point, block);
  return {std::vector<Complex>(block.size(), grows ? INFINITY : -INFINITY), 0};
}

bool has_no_growing_direction(System& system, const Vector& point) {
  const Matrix stability = stability_matrix(system, point);
  return std::ranges::none_of(irreducible_blocks(stability), [&](const Indices& block) {
    return spectrum_of(system, point, stability, block).growing() > 0;
  });
}

bool is_complex(Complex value) {
  constexpr double kSplitByRounding = 1e-6;
  return std::abs(value.imag()) > kSplitByRounding * std::abs(value.real());
}

std::vector<double> characteristic_polynomial(const std::vector<Complex>& eigenvalues) {
  std::vector<std::complex<long double>> coefficients{1};
  for (const std::complex<long double> root : eigenvalues) {
    coefficients.emplace_back(0);
    for (std::size_t k = coefficients.size() - 1; k > 0; --k) coefficients[k] -= root * coefficients[k - 1];
  }
  std::vector<double> real;
  for (std::size_t k = 1; k < coefficients.size(); ++k)
    real.push_back(static_cast<double>(coefficients[k].real()) + 0.0);  // The sum turns -0 into 0.
  return real;
}

std::vector<double> hurwitz_determinants(const std::vector<double>& characteristic) {
  const auto count = static_cast<Index>(characteristic.size());
  const auto coefficient = [&](Index k) {
    return k == 0 ? 1 : k < 0 || k > count ? 0 : characteristic[k - 1];
  };
  // Routh's table holds the ratios of successive minors, until one of them is zero.
  std::vector<long double> upper, lower;
  for (Index k = 0; k <= count; ++k) {
    upper.push_back(coefficient(2 * k));
    lower.push_back(coefficient(2 * k + 1));
  }
  std::vector<double> minors;
  for (long double minor = 1; std::ssize(minors) < count;) {
    minor *= lower[0];
    minors.push_back(static_cast<double>(minor) + 0.0);
    if (lower[0] == 0) break;
    const long double ratio = upper[0] / lower[0];
    for (Index k = 0; k < count; ++k) {
      const long double kept = ratio * lower[k + 1];
      const long double entry = upper[k + 1] - kept;
      upper[k] = std::abs(entry) <= kEigenvalueRounding * std::abs(kept) ? 0 : entry;
    }
    std::swap(upper, lower);
  }
  for (auto order = std::ssize(minors) + 1; order <= count; ++order) {
    Matrix hurwitz(order, order);
    for (Index i = 0; i < hurwitz.size(); ++i) hurwitz(i) = coefficient(2 * (i / order) - i % order + 1);
    minors.push_back(determinant(hurwitz) + 0.0);
  }
  return minors;
}

}  // namespace ecosweep::analysis
