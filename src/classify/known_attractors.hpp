// What is known at one parameter point: its attractors, and the evidence on which a later start may stop.
#pragma once

#include <optional>
#include <vector>

#include "classify/values.hpp"
#include "integrate/trajectory/trajectory.hpp"
#include "result/attractor.hpp"

namespace ecosweep::classify {

using integrate::Section;

/// The extremes of the coordinates over part of a trajectory.
struct Extent {
  Values low, high;

  void reset(std::span<const double> y) {
    low.assign(y.begin(), y.end());
    high = low;
  }
  void include(std::span<const double> lows, std::span<const double> highs) {
    for (std::size_t i = 0; i < low.size(); ++i) {
      low[i] = std::min(low[i], lows[i]);
      high[i] = std::max(high[i], highs[i]);
    }
  }
  void include(const Extent& other) { include(view(other.low), view(other.high)); }
  [[nodiscard]] double range(std::size_t i) const { return high[i] == low[i] ? 0 : high[i] - low[i]; }
};

/// An equilibrium, as it is for trajectories that lack certain populations.
struct Equilibrium {
  enum class Kind : std::uint8_t {
    sink,     ///< Every direction open to them decays.
    neutral,  ///< None grows, but one does not decay.
    saddle,   ///< One grows. They end here only from an invariant subspace.
    passing,  ///< A population that they have will grow, or be lost first.
  };

  Values x;
  Values scale;    ///< What distances from it are measured against.
  Flags lacking;   ///< The populations that they lack.
  Flags invaders;  ///< Those of them that would grow here.
  Kind kind = Kind::passing;
  bool spirals = false;        ///< Whether its slowest or most unstable open direction turns.
  bool is_degenerate = false;  ///< Whether an eigenvalue among its survivors is zero.
  bool is_singular = false;    ///< Whether the rate of a population that vanishes here is 0/0.
  bool is_invaded = false;  ///< Whether compartments that they have, and that it lacks, grow here together.
  double blur = 0;          ///< How far rounding may have moved it, as a share of its size.
  bool continuum = false;
  double growth = 0, pace = 0;  ///< The real part and the size of that direction's eigenvalue.
  double exponent = result::kNoFigure, frequency = result::kNoFigure;
  Zone zone;                    ///< Its capture zone as a `Request` takes it, or empty.
  std::int32_t attractor = -1;  ///< Set when the first start ends here.
};

/// Where a periodic orbit passes a section, or phase 0 of the forcing.
struct CyclePoint {
  std::optional<Section> section;
  std::size_t lag = 1;  ///< Returns in one period.
  Values y;
  Values
      weights;  ///< Turn differences from `y` into shares of the orbit's size. 0 where a state takes no part.
  Matrix slope;           ///< Of the return map, in weighted coordinates.
  double multiplier = 0;  ///< The largest size of a Floquet multiplier.
  Flags vanished, invaders;
  std::int32_t attractor = -1;
};

/// An interval of a section in the plane, all of which goes to one attractor.
struct TrappingInterval {
  Section section;
  std::size_t along = 0;  ///< The other state of the plane.
  double from = 0, to = 0;
  Extent checked;  ///< A box that was found to hold at most one equilibrium.
  Flags invaders;
  std::int32_t attractor = -1;
};

/// The returns of a trajectory on a torus or a chaotic attractor.
struct AperiodicSample {
  std::optional<Section> section;
  std::vector<Values> points;
  Values weights;
  double radius = 0;  ///< Nearly every return lies this close to one of the points.
  Flags invaders;
  std::int32_t attractor = -1;
};

struct KnownAttractors {
  std::vector<result::Attractor> attractors;  ///< Some may have no start.
  std::vector<Equilibrium> equilibria;
  std::vector<CyclePoint> cycles;
  std::vector<TrappingInterval> intervals;
  std::vector<AperiodicSample> samples;
  std::optional<Section> section;          ///< The section, and
  std::optional<std::size_t> equilibrium;  ///< the equilibrium, that served last.

  [[nodiscard]] bool has_captures() const {
    return section || equilibrium || !cycles.empty() || !samples.empty();
  }

  void forget_captures() {
    equilibria.clear();
    cycles.clear();
    intervals.clear();
    samples.clear();
    section.reset();
    equilibrium.reset();
  }
};

}  // namespace ecosweep::classify
