// What is asked of a trajectory, and why it stops.
#pragma once

#include <optional>

#include "integrate/segment.hpp"

namespace ecosweep::integrate {

/// The plane on which one coordinate rises through a level. An angle may instead fall through it, and counts
/// modulo a turn.
struct Section {
  std::size_t state = 0;
  double level = 0;
  double direction = 1;

  bool operator==(const Section&) const = default;
};

/// Integrate until the first of these is met.
struct Request {
  double until = kInfinity;
  bool only_pauses =
      false;  ///< Whether `until` is no goal, so that its nearness says nothing of the work left.
  double steps = kInfinity;
  std::optional<Section> section;
  const double* zone =
      nullptr;  ///< The centre of an ellipsoid and then its shape. Ignored if the layout has no zone.
  double tolerance = 0;
  double largest_step = kInfinity;
  Record* record = nullptr;  ///< Gets every step.
  bool first_loss = false;   ///< Whether losing a population ends the request, as if its steps were spent.
};

enum class Stop : std::uint8_t {
  // The request was met.
  time,
  steps,
  section,
  zone,
  // The trajectory cannot go on.
  escaped,       ///< To infinity.
  out_of_range,  ///< The quick form of the system cannot carry it. The logarithmic one can.
  max_steps,
  max_time,
  not_a_number,
  step_collapsed,
};

constexpr bool is_final(Stop stop) { return stop >= Stop::escaped; }

struct Work {
  std::uint64_t steps = 0;
  std::uint64_t implicit_steps = 0;
  std::uint64_t held = 0;  ///< Trajectories on which a population was held at zero.
};

/// How a population came to be zero.
enum class Loss : std::uint8_t { none, finite_time, underflow };

}  // namespace ecosweep::integrate
