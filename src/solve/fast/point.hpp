// What the fast pass knows at one parameter point.
#pragma once

#include <optional>

#include "integrate/parameter_point.hpp"
#include "integrate/pools/pool.hpp"
#include "numerics/values.hpp"
#include "result/attractor.hpp"
#include "solve/fast/equilibrium/volterra_function.hpp"
#include "solve/fast/return_map/chaotic_set.hpp"
#include "solve/fast/thresholds.hpp"

namespace ecosweep::solve::fast {

using integrate::Row;
using integrate::Slots;
using numerics::Matrix;
using numerics::Values;

inline constexpr int kNone = -1;

struct KnownEquilibrium {
  Values x;
  Values scale;           ///< What distances from it are measured against.
  int attractor = kNone;  ///< Only a sink has one.
  int section = kNone;    ///< Through it, if trajectories may circle it.
  double node_rate = 0;   ///< A sink's slowest eigenvalue, if that is real.
  bool is_neutral = false;
  std::optional<VolterraZone> volterra;

  [[nodiscard]] double distance(const Values& from) const {
    double largest = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      largest = std::max(largest, std::abs(from[i] - x[i]) / scale[i]);
    return largest;
  }
};

/// Where `state` rises through `level`, or else phase 0 of the forcing. A return there has the coordinate
/// log(x) for a population, and x over its `unit` for any other state.
struct Section {
  int state = kNone;
  double level = 0;
  Values unit;
};

/// A stable fixed point of a return map: a cycle, or a focus on its own section.
struct FixedPoint {
  int section = kNone, attractor = kNone;
  bool is_focus = false;
  std::size_t lag = 1;
  Values y;
  StateSet absent = 0;
  numerics::Indices free;  ///< The coordinates that are compared.
  Matrix slope;            ///< Of the map, in those.
  Matrix norm;             ///< The slope shrinks d'·norm·d by the square of `contraction` or more.
  double contraction = 0;
  double size = 1;     ///< Of the orbit.
  double trusted = 0;  ///< The distance within which a start has shown the map to be nearly linear.
};

/// An interval of a section in the plane, all of which goes to one attractor.
struct Interval {
  int section = kNone, attractor = kNone;
  double from = 0, to = 0;
};

class Start;

struct Point {
  explicit Point(const integrate::System& system) : parameters(system) {}

  integrate::ParameterPoint parameters;
  integrate::Surroundings surroundings;

  std::vector<result::Attractor> attractors;  ///< Some may have no start.
  std::vector<KnownEquilibrium> equilibria;
  std::vector<int> attractor_of_zone;
  std::vector<Section> sections;
  std::vector<FixedPoint> fixed_points;
  std::vector<Interval> intervals;
  Values box_low, box_high;  ///< In the plane, a box that holds at most one equilibrium.
  std::vector<ChaoticSet> chaotic_sets;

  // What served earlier starts.
  int section = kNone;
  double first_step = 0;
  double explicit_step = 0;  ///< If not 0, the implicit method paid where explicit steps were this long.
  double steps_before_implicit = 0;

  bool fits_single = false;     ///< Whether its coefficients do.
  bool is_measuring = false;    ///< One start at a time shoots, or measures chaos.
  std::vector<Start*> waiting;  ///< Those that would, and wait for it.
  bool is_contested = false;    ///< Whether its starts may end in more than one place.
  bool is_abandoned = false;    ///< Whether the rest of its starts are passed on.

  void forget() {
    surroundings.zones.clear();
    attractors.clear();
    equilibria.clear();
    attractor_of_zone.clear();
    sections.clear();
    fixed_points.clear();
    intervals.clear();
    box_low.clear();
    chaotic_sets.clear();
    section = kNone;
    first_step = explicit_step = steps_before_implicit = 0;
    is_measuring = is_contested = is_abandoned = false;
  }
};

/// Of a return to a section.
inline double coordinate(const integrate::System& system, const Section& section, std::size_t i, double x) {
  return system.is_population(i) ? std::log(x) : x / section.unit[i];
}

}  // namespace ecosweep::solve::fast
