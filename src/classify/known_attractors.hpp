// What is known at one parameter point: its attractors, and the evidence on which a later start may stop.
#pragma once

#include <optional>
#include <vector>

#include "classify/return_map/return_map.hpp"
#include "classify/values.hpp"
#include "result/attractor.hpp"

namespace ecosweep::classify {

/// The extremes of the coordinates over part of a trajectory.
struct Extent {
  Values low, high;

  void reset(const Values& y) { low = high = y; }
  void include(const Extent& other) {
    for (std::size_t i = 0; i < low.size(); ++i) {
      low[i] = std::min(low[i], other.low[i]);
      high[i] = std::max(high[i], other.high[i]);
    }
  }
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

/// A point of a periodic orbit on a return map.
struct CyclePoint {
  ReturnMap map;
  std::size_t lag = 1;  ///< Returns in one period.
  Values y;
  /// Turn differences from `y` into shares of the orbit's size. 0 where a state takes no part.
  Values weights;
  Matrix slope;           ///< Of the return map, in weighted coordinates.
  double multiplier = 0;  ///< The largest size of a Floquet multiplier.
  Flags vanished, invaders;
  std::int32_t attractor = -1;
};

/// An interval of a section in the plane, all of which goes to one attractor.
struct TrappingInterval {
  ReturnMap map;
  std::size_t along = 0;  ///< The other state of the plane.
  double from = 0, to = 0;
  Extent checked;  ///< A box that was found to hold at most one equilibrium.
  Flags invaders;
  std::int32_t attractor = -1;
};

/// The returns of a trajectory on a torus or a chaotic attractor.
struct AperiodicSample {
  ReturnMap map;
  std::vector<Values> points;
  Values weights;
  double radius = 0;  ///< Nearly every return lies this close to one of the points.
  Flags invaders;
  std::int32_t attractor = -1;
};

class KnownAttractors {
 public:
  /// Some may have no start.
  [[nodiscard]] const std::vector<result::Attractor>& attractors() const { return attractors_; }
  [[nodiscard]] const std::vector<Equilibrium>& equilibria() const { return equilibria_; }
  [[nodiscard]] const std::vector<CyclePoint>& cycles() const { return cycles_; }
  [[nodiscard]] const std::vector<TrappingInterval>& intervals() const { return intervals_; }
  [[nodiscard]] const std::vector<AperiodicSample>& samples() const { return samples_; }
  /// Whether a start was seen to leave this chaotic set for good.
  [[nodiscard]] bool is_transient(const result::Attractor& set) const;
  /// The section, and the equilibrium, that served last.
  [[nodiscard]] const std::optional<Section>& last_section() const { return last_section_; }
  [[nodiscard]] const std::optional<std::size_t>& last_equilibrium() const { return last_equilibrium_; }
  [[nodiscard]] bool has_captures() const {
    return last_section_ || last_equilibrium_ || !cycles_.empty() || !samples_.empty();
  }

  /// The one way to add an attractor. It is merged with its equal, if that is known. Returns its index.
  std::int32_t add(result::Attractor found) { return result::absorb(attractors_, std::move(found)); }
  /// Counts a start on it, which may have shown it to be stable.
  void count(std::int32_t attractor, std::uint64_t start, bool stable);

  // Evidence for later starts. What it replaces is described with each.
  /// Members of a continuum would pile up without end, so each replaces the one before. Returns its index.
  std::size_t remember(Equilibrium equilibrium);
  /// Replaces the interval of the same section and attractor.
  void remember(TrappingInterval interval);
  void remember(CyclePoint cycle) { cycles_.push_back(std::move(cycle)); }
  void remember(AperiodicSample sample) { samples_.push_back(std::move(sample)); }
  void remember_transient(result::Attractor set) { transients_.push_back(std::move(set)); }
  /// A start has ended by way of these, so the next should try them first.
  void served(std::size_t equilibrium, std::int32_t attractor);
  void served(const ReturnMap& map) { last_section_ = map.section(); }

  void forget_captures();
  /// Hands over the attractors, and forgets everything.
  template <class Take>
  void drain(Take take) {
    for (result::Attractor& attractor : attractors_) take(std::move(attractor));
    attractors_.clear();
    forget_captures();
  }

 private:
  std::vector<result::Attractor> attractors_, transients_;
  std::vector<Equilibrium> equilibria_;
  std::vector<CyclePoint> cycles_;
  std::vector<TrappingInterval> intervals_;
  std::vector<AperiodicSample> samples_;
  std::optional<Section> last_section_;
  std::optional<std::size_t> last_equilibrium_;
};

}  // namespace ecosweep::classify
