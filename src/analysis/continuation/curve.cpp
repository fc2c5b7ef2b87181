#include "analysis/continuation/curve.hpp"

#include <algorithm>
#include <numbers>

#include "analysis/equilibria/newton.hpp"

namespace ecosweep::analysis {
namespace {

// A signed state is measured by ratio down to this share of its usual size.
constexpr double kSignedFloor = 0.05;

Matrix with_row(const Matrix& rows, const Vector& row) {
  Matrix all(rows.rows() + 1, rows.cols());
  all.topRows(rows.rows()) = rows;
  all.row(rows.rows()) = row;
  return all;
}

StepEquations equations_at(const Curve& curve, const Vector& point, const Linearisation& linearisation) {
  const auto count = static_cast<double>(curve.axis());
  curve.system().charge(count * count * (count / 8 + 4));
  return step_equations(curve.system(), linearisation, point, curve.face(), curve.widths(point));
}

Matrix slopes_at(const Curve& curve, const Vector& coordinates) {
  const Vector point = curve.point(coordinates);
  return equations_at(curve, point, curve.system().linearise(point, curve.face())).slopes;
}

}  // namespace

AxisRange::AxisRange(double lowest, double highest, double leverage) : lowest_(lowest), highest_(highest) {
  // A range that reaches zero is measured by ratio down to this share of its length.
  constexpr double kFloorShare = 1e-4;
  // A narrow range is stretched to this many units.
  constexpr double kLeastSpan = 2;
  // Branches go just past an end, so that a bifurcation on it is seen. They stop just short of an end at
  // zero, where a model often loses a term or divides by it.
  constexpr double kMargin = 1e-6;
  // In finer units than this, as for a small e in 4 + e, the tip of a fold would be sharper than rounding.
  const double finest = std::min(kFloorShare * leverage, length() / std::sqrt(kFloorShare));
  floor_ = reaches_zero() ? std::max(kFloorShare * length(), finest)
                          : std::min(std::abs(lowest), std::abs(highest));
  gain_ = std::max(1.0, std::min(kLeastSpan / (coordinate(highest) - coordinate(lowest)), floor_ / finest));
  first_ = lowest == 0 ? kMargin : coordinate(lowest) - kMargin;
  last_ = highest == 0 ? -kMargin : coordinate(highest) + kMargin;
}

double AxisRange::at_share(double share, bool of_coordinate) const {
  return of_coordinate ? value(std::lerp(first_, last_, share)) : std::lerp(lowest_, highest_, share);
}

bool AxisRange::contains(double value) const {
  constexpr double kLocationError = 1e-9;
  return std::abs(std::clamp(value, lowest_, highest_) - value) <= kLocationError * width(value);
}

Vector Curve::coordinates(const Vector& point) const {
  Vector coordinates(axis() + 1);
  for (Index k = 0; k < axis(); ++k) {
    const Index i = face_[k];
    const double ratio = point[i] / system_->scale()[i];
    coordinates[k] = system_->is_population(i) ? std::log(ratio)
                     : system_->is_angle(i)    ? ratio
                                               : std::asinh(ratio / kSignedFloor);
  }
  coordinates[axis()] = range_->coordinate(point[system_->size()]);
  return coordinates;
}

Vector Curve::point(const Vector& coordinates) const {
  Vector point = Vector::Zero(system_->size() + 1);
  for (Index k = 0; k < axis(); ++k) {
    const Index i = face_[k];
    const double ratio = system_->is_population(i) ? std::exp(coordinates[k])
                         : system_->is_angle(i)    ? coordinates[k]
                                                   : kSignedFloor * std::sinh(coordinates[k]);
    point[i] = ratio * system_->scale()[i];
  }
  point[system_->size()] = range_->value(coordinates[axis()]);
  return point;
}

Vector Curve::widths(const Vector& point) const {
  Vector widths(axis() + 1);
  for (Index k = 0; k < axis(); ++k) {
    const Index i = face_[k];
    const bool is_real = system_->kind(i) == model::StateKind::real;
    widths[k] = is_real ? std::hypot(point[i], kSignedFloor * system_->scale()[i]) : system_->width(point, i);
  }
  widths[axis()] = range_->width(point[system_->size()]);
  return widths;
}

Vector Curve::gap(const Vector& from, const Vector& to) const {
  Vector gap = to - from;
  for (Index k = 0; k < axis(); ++k) {
    if (system_->is_angle(face_[k])) gap[k] = std::remainder(gap[k], 2 * std::numbers::pi);
  }
  return gap;
}

std::optional<Vector> Curve::correct(Vector coordinates, const Vector& normal, int most_steps) const {
  // Newton's method squares the error, so after a step this short none is left.
  constexpr double kLastStep = 1e-9;
  constexpr double kResidualBeforeIt = 1e-7;
  constexpr double kLongestStep = 1;
  for (int iteration = 0; iteration < most_steps; ++iteration) {
    const Vector here = point(coordinates);
    const Linearisation linearisation = system_->linearise(here, face_);
    if (!linearisation.finite()) return std::nullopt;
    const StepEquations equations = equations_at(*this, here, linearisation);
    Vector right = Vector::Zero(axis() + (normal.size() > 0 ? 1 : 0));
    right.head(axis()) = -equations.rates;
    const Vector step =
        solve(normal.size() > 0 ? with_row(equations.slopes, normal) : equations.slopes, right).x;
    const double length = step.norm();
    if (length < kLastStep) {
      if (!equations.rates.isZero(kResidualBeforeIt)) return std::nullopt;
      return coordinates + step;
    }
    if (linearisation.balanced()) return coordinates;  // The step is rounding error, magnified.
    coordinates += step * std::min(1.0, kLongestStep / length);
  }
  return std::nullopt;
}

std::optional<Vector> Curve::tangent(const Vector& coordinates, const Vector& previous) const {
  const Matrix slopes = slopes_at(*this, coordinates);
  if (!slopes.allFinite()) return std::nullopt;
  return solve(with_row(slopes, previous), Vector::Unit(axis() + 1, axis())).x.normalized();
}

std::optional<Vector> Curve::only_tangent(const Vector& coordinates) const {
  constexpr double kRankLost = 1e-12;
  const Matrix kernel = singular_directions(slopes_at(*this, coordinates)).below(kRankLost);
  if (kernel.cols() != 1) return std::nullopt;
  return kernel.col(0);
}

bool Curve::passes(const Vector& from, const Vector& to, const Vector& through) const {
  // A step bends so little that the curve stays within this share of the chord's length from it.
  constexpr double kBulge = 0.1;
  constexpr double kSamePoint = 1e-6;
  constexpr int kMostSteps = 10;
  const Vector chord = to - from;
  const Vector offset = gap(from, through);
  const double share = offset.dot(chord) / chord.squaredNorm();
  const double miss = (offset - std::clamp(share, 0.0, 1.0) * chord).norm();
  if (!(miss <= kBulge * chord.norm() + kSamePoint)) return false;
  const auto on_curve = correct(from + share * chord, chord.normalized(), kMostSteps);
  return on_curve && gap(*on_curve, through).norm() < kSamePoint;
}

}  // namespace ecosweep::analysis
