#include "analysis/equilibria/continuum.hpp"

#include <algorithm>

#include "analysis/equilibria/newton.hpp"

namespace ecosweep::analysis {
namespace {

// Rates change more slowly than this along a continuum, even at a member with only half its digits.
constexpr double kFlat = 1e-7;
// In widths: far enough that a multiple root does not pass for a continuum, near enough to follow a bend.
constexpr double kStride = 0.1;

Vector moved(const System& system, const Face& face, Vector point, const Vector& step) {
  const Vector widths = widths_of(system, point, face);
  for (Index k = 0; k < step.size(); ++k) point[face[k]] += step[k] * widths[k];
  return point;
}

Matrix slopes_in_widths(System& system, const Face& face, const Vector& point) {
  Linearisation here = system.linearise(point, face);
  // A row of pure rounding error must not be scaled up to look like a slope.
  const Matrix rounded = submatrix(system.jacobian(point), face, face);
  for (Index i = 0; i < rounded.size(); ++i) {
    if (rounded(i) == 0) here.slopes(i) = 0;
  }
  if (here.balanced()) here.rates.setZero();
  return step_equations(system, here, point, face, widths_of(system, point, face)).slopes;
}

// The equilibrium one step along the kernel, if there is one.
std::optional<Vector> stride_along(System& system, const Face& face, const Vector& from, const Vector& step,
                                   const Matrix& kernel) {
  const Vector aim = moved(system, face, from, step);
  auto root = find_root(system, face, aim, kernel).root;
  if (root && 2 * system.distance(from, *root) < system.distance(from, aim))
    return std::nullopt;  // It slid back.
  return root;
}

enum class WalkEnd : std::uint8_t { arrived, as_near_as_it_goes, no_more_equilibria };

// Follows a continuum towards a point.
WalkEnd walk(System& system, const Face& face, Vector from, const Vector& to, int dimension) {
  constexpr int kMostStrides = 150;
  constexpr double kArrived = 1e-5;
  constexpr double kNearlyAcross = 1e-3;
  constexpr double kShortestStride = 1e-3;
  double longest = 2 * kStride;
  for (int stride = 0; stride < kMostStrides; ++stride) {
    if (system.distance(from, to) < kArrived) return WalkEnd::arrived;
    Vector wanted(face.size());
    for (Index k = 0; k < wanted.size(); ++k) {
      const Index i = face[k];
      wanted[k] = system.is_population(i) ? std::log(to[i] / from[i])
                                          : system.gap(from, to, i) / system.width(from, i);
    }
    const Matrix kernel = directions_at(system, face, from).directions.leftCols(dimension);
    Vector step = product(kernel, product(kernel.transpose(), wanted));
    if (step.norm() < kNearlyAcross * wanted.norm()) break;
    step *= std::min(1.0, longest / step.norm());
    auto next = stride_along(system, face, from, step, kernel);
    if (next) from = std::move(*next);
    longest = next ? std::min(2 * longest, 2 * kStride) : longest / 4;
    if (longest < kShortestStride) return WalkEnd::no_more_equilibria;
  }
  return WalkEnd::as_near_as_it_goes;
}

}  // namespace

SingularDirections directions_at(System& system, const Face& face, const Vector& root) {
  system.charge(static_cast<double>(10 * face.size() * face.size() * face.size()));
  return singular_directions(slopes_in_widths(system, face, root));
}

int continuum_dimension(System& system, const Face& face, const Vector& root,
                        const SingularDirections& directions) {
  const Matrix kernel = directions.below(kFlat);
  int dimension = 0;
  for (Index k = 0; k < kernel.cols(); ++k) {
    const auto goes_on = [&](double stride) {
      return stride_along(system, face, root, stride * kernel.col(k), kernel).has_value();
    };
    if (goes_on(kStride) || goes_on(-kStride)) ++dimension;
  }
  return dimension;
}

bool joined(System& system, const Face& face, const Vector& from, const Vector& to, int dimension) {
  return walk(system, face, from, to, dimension) == WalkEnd::arrived;
}

bool is_only_a_tail(System& system, const Face& face, const Vector& root, int dimension) {
  if (system.is_piecewise()) return false;
  Vector usual = system.generic_point(face);
  usual[system.size()] = root[system.size()];
  return walk(system, face, root, usual, dimension) == WalkEnd::no_more_equilibria;
}

bool is_multiple_root(System& system, const Face& face, const Vector& root,
                      const SingularDirections& directions) {
  constexpr double kClearlyRegular = 1e-4;
  constexpr double kLargestError = 1e-3;
  constexpr double kTellingChange = 0.1;
  if (face.empty() || directions.values[0] > kClearlyRegular) return false;
  if (directions.values[0] < kRounding) return true;
  const double error = std::min(kLargestError, kRounding / directions.values[0]);
  const double here = determinant(slopes_in_widths(system, face, root));
  const double beside = determinant(
      slopes_in_widths(system, face, moved(system, face, root, error * directions.directions.col(0))));
  return std::abs(beside - here) >= kTellingChange * std::abs(here);
}

}  // namespace ecosweep::analysis
