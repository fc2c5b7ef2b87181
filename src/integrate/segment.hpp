// A segment is a run of steps with no decision between them. All that a stepper needs for one is a row of
// doubles, laid out alike in a lane of the vector engine and in scalar code.
#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "integrate/system.hpp"

namespace ecosweep::integrate {

/// The error of a logarithm is absolute, so that of its population is relative, until the logarithm is this
/// large.
inline constexpr double kLargeLogarithm = 16;
/// Near zero, the error of a real or held state is measured against this share of its size so far.
inline constexpr double kShareOfSize = 1e-3;
inline constexpr double kSmallestScale = 1e-300;
inline constexpr double kLargestScale = 1e300;
/// A step turns an angle by no more than this, so that a turn is never missed.
inline constexpr double kLargestTurn = 1.5;
inline constexpr double kStepSafety = 0.85;
inline constexpr double kLeastStepFactor = 0.2;
inline constexpr double kMostStepFactor = 5;

/// Where each part of a segment stands in its row. A part that a layout lacks has no slots.
struct Layout {
  /// The test of a capture zone costs the square of the number of states. Above this, it waits for the end of
  /// a segment.
  static constexpr std::size_t kLargestZone = 4;

  // The stepper changes these.
  static constexpr std::size_t time = 0;
  static constexpr std::size_t step = 1;        ///< The size to try next.
  static constexpr std::size_t steps_left = 2;  ///< The segment ends when this many more were tried.
  static constexpr std::size_t last_step = 3;   ///< The size of the last step, or 0 if it was rejected.
  static constexpr std::size_t y = 4;
  std::size_t slope = 0;
  std::size_t size = 0;  ///< The largest magnitude so far, for real and floored states.
  std::size_t previous_y = 0, previous_slope = 0;
  std::size_t low = 0, high = 0;  ///< The extremes of y at the ends of steps.
  std::size_t changing = 0;       ///< The number of slots up to here.

  // The stepper only reads these.
  std::size_t stop_time = 0, largest_step = 0, inverse_tolerance = 0;
  std::size_t coefficients = 0;
  std::size_t floor = 0;    ///< The segment ends when y falls, and is or may have been below this.
  std::size_t ceiling = 0;  ///< The segment ends when y, or the magnitude of a real state, is above this.
  /// The segment ends when coordinate number `section_state` passes `section_level`: upwards, or an angle in
  /// `section_direction`.
  std::size_t section_state = 0, section_level = 0, section_direction = 0;
  /// The segment ends where |U (x - centre)| < 1. The upper triangle U is stored row by row.
  std::size_t zone_centre = 0, zone_shape = 0;
  std::size_t count = 0;

  std::size_t states = 0;
  bool watches = false;  ///< Whether it has extremes, a ceiling and a section, as classification needs.
  bool rewinds = false;  ///< Whether it has floors and keeps the previous step.
  bool has_zone = false;

  Layout(const System& system, bool watch)
      : states(system.size()),
        watches(watch),
        rewinds(watch || system.has_floors()),
        has_zone(watch && states <= kLargestZone) {
    count = y + states;
    const auto take = [&](std::size_t slots, bool wanted = true) {
      return std::exchange(count, count + (wanted ? slots : 0));
    };
    bool sized = false;
    for (std::size_t i = 0; i < states; ++i) sized = sized || has_size(system.coordinate(i));
    slope = take(states);
    size = take(states, sized);
    previous_y = take(states, rewinds);
    previous_slope = take(states, rewinds);
    low = take(states, watches);
    high = take(states, watches);
    changing = count;
    stop_time = take(1);
    largest_step = take(1);
    inverse_tolerance = take(1);
    coefficients = take(system.coefficient_count());
    floor = take(states, system.has_floors());
    ceiling = take(states, watches);
    section_state = take(1, watches);
    section_level = take(1, watches);
    section_direction = take(1, watches);
    zone_centre = take(states, has_zone);
    zone_shape = take(states * (states + 1) / 2, has_zone);
  }

  static bool has_size(Coordinate coordinate) {
    return coordinate == Coordinate::real || coordinate == Coordinate::floored;
  }
};

/// The accepted steps of a trajectory. A node with a step of 0 begins the record, or follows a jump in y or
/// its slope.
class Record {
 public:
  struct Node {
    double step, time;
    const double *y, *slope;
  };

  explicit Record(std::size_t states) : states_(states) {}

  /// Adds the state that a segment is in. Its slots lie `stride` apart.
  void append(double step, const double* segment, std::size_t stride = 1) {
    if (end_ + width() > values_.size()) values_.resize(2 * (end_ + width()));
    double* node = &values_[end_];
    node[0] = step;
    node[1] = segment[Layout::time * stride];
    for (std::size_t i = 0; i < 2 * states_; ++i) node[2 + i] = segment[(Layout::y + i) * stride];
    end_ += width();
  }
  void drop_last() { end_ -= width(); }
  void clear() { end_ = 0; }

  [[nodiscard]] std::size_t size() const { return end_ / width(); }
  Node operator[](std::size_t index) const {
    const double* node = &values_[index * width()];
    return {node[0], node[1], node + 2, node + 2 + states_};
  }

 private:
  [[nodiscard]] std::size_t width() const { return 2 + 2 * states_; }

  std::size_t states_;
  std::size_t end_ = 0;
  std::vector<double> values_;
};

}  // namespace ecosweep::integrate
