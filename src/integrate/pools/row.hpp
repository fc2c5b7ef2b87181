// The whole state of a trajectory in a pool: a row of doubles, which may stand in a lane or wait outside.
#pragma once

#include <utility>

#include "integrate/system.hpp"

namespace ecosweep::integrate {

/// Where each value stands in a row. States are as typed, never logarithms.
struct Slots {
  enum : std::size_t {
    time,
    step,   ///< If 0, the explicit method only computes the slopes, and goes on with the step in `memory`.
    until,  ///< A step ends exactly there.
    steps_left,  ///< Before the next stop.
    inverse_tolerance,
    memory,   ///< What the last error adds to the choice of the next step.
    side,     ///< normal·x - level. A step that takes it from under 0 to 0 or more crosses the section.
    level,    ///< Infinite for no section.
    slowest,  ///< The least speed so far: the largest rate of a state, over its size.
    rebound,  ///< The largest ratio of the speed to the least before it.
    x,
  };
  /// Why a lane stopped, apart from `steps_left`.
  static constexpr double kNothing = 0, kCrossing = 1, kArrival = 2;

  explicit Slots(const System& system);

  // One for each state.
  std::size_t low, high, slope, normal;
  /// On a path, one over the size against which a falling state's speed is measured. On an orbit, 1 for a
  /// state that takes part and 0 for one that does not.
  std::size_t weight;
  std::size_t scale;  ///< Added to the size of a state that may pass through zero. Only if there is one.
  bool has_scales;
  std::size_t of_path;  ///< How many slots a path carries.

  std::size_t integral, tangent;  ///< One for each state.
  std::size_t divergence, divergence_integral;
  std::size_t of_orbit;  ///< How many slots an orbit carries.

  /// A step that crosses the section is not taken. Its length and its far end are left here.
  std::size_t event, trial_step, trial_x, trial_slope;
  std::size_t coefficients, scratch;
};

inline Slots::Slots(const System& system) {
  const std::size_t n = system.size();
  std::size_t next = x + n;
  const auto take = [&](std::size_t count) { return std::exchange(next, next + count); };
  has_scales = false;
  for (std::size_t i = 0; i < n; ++i) has_scales = has_scales || !system.is_population(i);
  for (std::size_t* first : {&low, &high, &slope, &normal, &weight}) *first = take(n);
  scale = take(has_scales ? n : 0);
  of_path = next;
  for (std::size_t* first : {&integral, &tangent}) *first = take(n);
  for (std::size_t* slot : {&divergence, &divergence_integral}) *slot = take(1);
  of_orbit = next;
  for (std::size_t* slot : {&event, &trial_step}) *slot = take(1);
  for (std::size_t* first : {&trial_x, &trial_slope}) *first = take(n);
  coefficients = take(system.coefficient_count());
  scratch = next;
}

/// A view of one row.
class Row {
 public:
  explicit Row(double* first, std::size_t stride = 1) : first_(first), stride_(stride) {}
  double& operator[](std::size_t slot) const { return first_[slot * stride_]; }

 private:
  double* first_;
  std::size_t stride_;
};

}  // namespace ecosweep::integrate
