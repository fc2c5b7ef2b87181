// The rules around the stages of a step: what its error is measured against, whether it is accepted, how long
// the next is, and whether it ends the segment. They are written once, without branches, for numbers that are
// doubles or the terms of a routine over lanes.
#pragma once

#include <numbers>

#include "integrate/segment.hpp"

namespace ecosweep::integrate {

// The operations of `model::Term`, with their meaning for a number that is none. A condition is 1 or 0.
namespace on_doubles {
inline double max(double a, double b) { return a > b ? a : b; }
inline double min(double a, double b) { return a < b ? a : b; }
inline double abs(double a) { return std::fabs(a); }
inline double floor(double a) { return std::floor(a); }
inline double equal(double a, double b) { return a == b ? 1 : 0; }
inline double select(double condition, double a, double b) { return condition != 0 ? a : b; }
inline double both(double a, double b) { return a * b; }
}  // namespace on_doubles

/// The square of |U (x - centre)|. `offset(i)` gives x - centre, and `shape(k)` the upper triangle U, row by
/// row. Angles count modulo a turn.
template <class Number, class Offset, class Shape>
Number ellipsoid_distance(const System& system, Number zero, Offset offset, Shape shape) {
  using namespace on_doubles;
  Number distance = zero;
  for (std::size_t row = 0, entry = 0; row < system.size(); ++row) {
    Number sum = zero;
    for (std::size_t column = row; column < system.size(); ++column) {
      Number apart = offset(column);
      if (system.is_angle(column))
        apart = apart - 2 * std::numbers::pi * floor(apart * (0.5 * std::numbers::inv_pi) + 0.5);
      sum = sum + shape(entry++) * apart;
    }
    distance = distance + sum * sum;
  }
  return distance;
}

/// `Segment` has a type `Number`, and `load(slot)`, `store(slot, value)`, `number(value)`,
/// `report(ended)` and `power(base, exponent)`, which may be rough.
template <class Segment>
class StepControl {
 public:
  using Number = typename Segment::Number;

  /// One coordinate at both ends of a step.
  struct Ends {
    Number y, slope, new_y, new_slope;
  };
  struct Length {
    Number step;     ///< That is tried.
    Number arrives;  ///< Whether it ends at the stop time.
  };

  StepControl(const System& system, const Layout& layout, Segment segment)
      : system_(system), layout_(layout), row_(segment) {}

  [[nodiscard]] Length cut(Number wanted) const {
    using namespace on_doubles;
    const Number left = row_.load(layout_.stop_time) - row_.load(Layout::time);
    const Number arrives = left <= wanted;
    return {min(left, wanted), arrives};
  }

  /// What the error of coordinate `i` is measured against.
  [[nodiscard]] Number scale(std::size_t i, Number y, Number new_y) const {
    using namespace on_doubles;
    const Number larger = max(max(abs(y), abs(new_y)), kSmallestScale);
    switch (system_.coordinate(i)) {
      case Coordinate::logarithm:
        return min(max(min(abs(y), abs(new_y)) * (1 / kLargeLogarithm), 1), kLargestScale);
      case Coordinate::floored:
        return select(y <= 0, max(larger, kShareOfSize * row_.load(layout_.size + i)), larger);
      case Coordinate::real:
        return max(larger, kShareOfSize * row_.load(layout_.size + i));
      case Coordinate::proportional:
        return larger;
      default:
        return row_.number(1);
    }
  }

  /// What a turn adds to the squared error, which keeps it under `kLargestTurn`.
  [[nodiscard]] Number turn_error(std::size_t i, Number y, Number new_y) const {
    if (!system_.is_angle(i) || !layout_.watches) return row_.number(0);
    Number share = (new_y - y) * (1 / kLargestTurn);
    for (int squaring = 0; squaring < 3; ++squaring) share = share * share;
    return share;
  }

  /// The step to try next, after one whose squared error, in tolerances, goes as its length to twice `order`.
  [[nodiscard]] Number next_step(Number error, int order, Number wanted, const Length& length) const {
    using namespace on_doubles;
    const Number factor =
        min(max(kStepSafety * row_.power(abs(error), -0.5 / order), kLeastStepFactor), kMostStepFactor);
    // A step that was cut short to arrive says little about the next.
    return select(both(error <= 1, length.arrives), max(wanted, length.step * factor), length.step * factor);
  }

  [[nodiscard]] Number crosses_section(std::size_t i, Number y, Number new_y) const {
    using namespace on_doubles;
    const Number level = row_.load(layout_.section_level);
    const Number chosen = equal(row_.load(layout_.section_state), static_cast<double>(i));
    if (!system_.is_angle(i)) return both(chosen, both(y < level, level <= new_y));
    const Number turns = row_.load(layout_.section_direction) * (0.5 * std::numbers::inv_pi);
    return both(chosen, floor((y - level) * turns) < floor((new_y - level) * turns));
  }

  /// A coordinate that is rising at the end may have been lower within the step.
  [[nodiscard]] Number falls_below_floor(std::size_t i, const Ends& ends, Number step) const {
    using namespace on_doubles;
    const Number lowest = select(0 < ends.new_slope, min(ends.y + step * ends.slope, ends.new_y), ends.new_y);
    return lowest < min(row_.load(layout_.floor + i), ends.y);
  }

  [[nodiscard]] Number is_above_ceiling(std::size_t i, Number new_y) const {
    using namespace on_doubles;
    return row_.load(layout_.ceiling + i) < (system_.is_population(i) ? new_y : abs(new_y));
  }

  /// Writes the step into the segment if it is accepted, and returns whether the segment ends. `ends(i)`
  /// gives a coordinate's `Ends`.
  template <class EndsOf>
  Number conclude(Number accepted, Number next, const Length& length, Number in_zone, EndsOf ends) const {
    using namespace on_doubles;
    Number event = layout_.has_zone ? max(length.arrives, in_zone) : length.arrives;
    for (std::size_t i = 0; i < system_.size(); ++i) {
      const Ends one = ends(i);
      if (system_.has_floor(i)) event = max(event, falls_below_floor(i, one, length.step));
      if (layout_.watches) event = max(event, crosses_section(i, one.y, one.new_y));
      if (layout_.watches && !system_.is_angle(i)) event = max(event, is_above_ceiling(i, one.new_y));
    }
    const Number steps_left = row_.load(Layout::steps_left) - 1;
    const Number ended = row_.report(max(steps_left <= 0, both(accepted, event)));
    const Number time = row_.load(Layout::time);
    row_.store(Layout::step, min(next, row_.load(layout_.largest_step)));
    row_.store(Layout::steps_left, steps_left);
    row_.store(Layout::last_step, select(accepted, length.step, row_.number(0)));
    row_.store(
        Layout::time,
        select(accepted, select(length.arrives, row_.load(layout_.stop_time), time + length.step), time));
    for (std::size_t i = 0; i < system_.size(); ++i) commit(i, accepted, ends(i));
    return ended;
  }

 private:
  void commit(std::size_t i, Number accepted, const Ends& ends) const {
    using namespace on_doubles;
    const Number y = select(accepted, ends.new_y, ends.y);
    if (layout_.rewinds) {
      row_.store(layout_.previous_y + i, ends.y);
      row_.store(layout_.previous_slope + i, ends.slope);
    }
    if (layout_.watches) {
      row_.store(layout_.low + i, min(row_.load(layout_.low + i), y));
      row_.store(layout_.high + i, max(row_.load(layout_.high + i), y));
    }
    if (Layout::has_size(system_.coordinate(i)))
      row_.store(layout_.size + i, max(row_.load(layout_.size + i), abs(y)));
    row_.store(Layout::y + i, y);
    row_.store(layout_.slope + i, select(accepted, ends.new_slope, ends.slope));
  }

  const System& system_;
  const Layout& layout_;
  Segment row_;
};

}  // namespace ecosweep::integrate
