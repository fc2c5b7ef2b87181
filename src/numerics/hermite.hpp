#pragma once

#include <algorithm>
#include <cmath>

namespace ecosweep::numerics {

/// The cubic through both ends of a step with the slopes there, over the share of the step from 0 to 1.
class Hermite {
 public:
  Hermite(double step, double y0, double slope0, double y1, double slope1) : y0_(y0), linear_(step * slope0) {
    const double rise = y0 == y1 ? 0 : y1 - y0;  // Both ends of an absent population are minus infinity.
    square_ = 3 * rise - step * (2 * slope0 + slope1);
    cube_ = step * (slope0 + slope1) - 2 * rise;
  }

  double operator()(double share) const {
    return y0_ + share * (linear_ + share * (square_ + share * cube_));
  }

  /// Where it passes `level`, given that it does so between 0 and `end`.
  [[nodiscard]] double crossing(double level, double end = 1) const {
    // Two steps of Newton's method nearly always do, and need no bracket.
    const double offset = y0_ - level;
    const auto value = [&](double s) { return offset + s * (linear_ + s * (square_ + s * cube_)); };
    double share = end * offset / (offset - value(end));
    share -= value(share) / derivative(share);
    const double last = value(share) / derivative(share);
    if (std::abs(last) < 1e-4 * share && share > 0 && share < end) return std::min(share - last, end);
    return root(
        value, [&](double s) { return derivative(s); }, end);
  }

  /// Where it turns, given that the slopes at the ends differ in sign.
  [[nodiscard]] double turning_point() const {
    return root([&](double s) { return derivative(s); },
                [&](double s) { return 2 * square_ + 6 * cube_ * s; }, 1);
  }

 private:
  [[nodiscard]] double derivative(double share) const {
    return linear_ + share * (2 * square_ + 3 * share * cube_);
  }

  // Newton's method inside a bracket. A step under 1e-4 leaves an error far below that of the cubic itself.
  template <class Value, class Slope>
  static double root(Value value, Slope slope, double end) {
    const double first = value(0.0);
    if (first == 0) return 0;
    double left = 0;
    double right = end;
    double share = std::clamp(end * first / (first - value(end)), 0.0, end);
    for (int iteration = 0; iteration < 40; ++iteration) {
      const double here = value(share);
      ((here < 0) == (first < 0) ? left : right) = share;
      const double next = share - here / slope(share);
      const bool inside = next >= left && next <= right;
      if (inside && std::abs(next - share) <= 1e-4 * share) return next;
      share = inside ? next : (left + right) / 2;
    }
    return share;
  }

  double y0_, linear_, square_, cube_;
};

}  // namespace ecosweep::numerics
