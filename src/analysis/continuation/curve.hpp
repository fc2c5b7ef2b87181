// The equilibria of one face as a curve, in coordinates without units: the logarithm of a population, and
// the inverse hyperbolic sine of a signed state and of the parameter, which comes last.
#pragma once

#include <optional>

#include "analysis/system.hpp"

namespace ecosweep::analysis {

class AxisRange {
 public:
  /// `leverage` is the change of the parameter that changes a rate by its own size, if that is known.
  AxisRange(double lowest, double highest, double leverage = 0);

  [[nodiscard]] double coordinate(double value) const { return gain_ * std::asinh(value / floor_); }
  [[nodiscard]] double value(double coordinate) const { return floor_ * std::sinh(coordinate / gain_); }
  /// The change of the parameter for one unit of its coordinate.
  [[nodiscard]] double width(double value) const { return std::hypot(value, floor_) / gain_; }
  [[nodiscard]] double length() const { return highest_ - lowest_; }
  /// The value at a share of the range, measured along the parameter or along its coordinate.
  [[nodiscard]] double at_share(double share, bool of_coordinate) const;
  [[nodiscard]] bool contains(double value) const;
  [[nodiscard]] bool reaches_zero() const { return lowest_ <= 0 && highest_ >= 0; }

  /// The coordinates between which branches are followed.
  [[nodiscard]] double first() const { return first_; }
  [[nodiscard]] double last() const { return last_; }

 private:
  double lowest_, highest_, floor_;
  double gain_ = 1;
  double first_ = 0;
  double last_ = 0;
};

class Curve {
 public:
  Curve(System& system, const AxisRange& range, Face face)
      : system_(&system), range_(&range), face_(std::move(face)) {}

  [[nodiscard]] System& system() const { return *system_; }
  [[nodiscard]] const AxisRange& range() const { return *range_; }
  [[nodiscard]] const Face& face() const { return face_; }
  /// The index of the parameter's coordinate.
  [[nodiscard]] Index axis() const { return std::ssize(face_); }

  [[nodiscard]] Vector coordinates(const Vector& point) const;
  [[nodiscard]] Vector point(const Vector& coordinates) const;
  /// The change of each state, then of the parameter, for one unit of its coordinate.
  [[nodiscard]] Vector widths(const Vector& point) const;
  /// `to - from`, the short way round for angles.
  [[nodiscard]] Vector gap(const Vector& from, const Vector& to) const;

  /// Newton's method onto the curve, at right angles to `normal`; or by the shortest steps if that is empty.
  [[nodiscard]] std::optional<Vector> correct(Vector coordinates, const Vector& normal, int most_steps) const;
  /// The unit tangent on the side of `previous`.
  [[nodiscard]] std::optional<Vector> tangent(const Vector& coordinates, const Vector& previous) const;
  /// A unit tangent, unless the equilibria near this one are more than a curve.
  [[nodiscard]] std::optional<Vector> only_tangent(const Vector& coordinates) const;
  /// Whether the piece of curve between two near points passes through a third.
  [[nodiscard]] bool passes(const Vector& from, const Vector& to, const Vector& through) const;

 private:
  System* system_;
  const AxisRange* range_;
  Face face_;
};

}  // namespace ecosweep::analysis
