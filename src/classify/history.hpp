// One trajectory as the classifier sees it: where it is, what it has been through, and the means to end it.
#pragma once

#include <coroutine>

#include "classify/finding.hpp"
#include "classify/known_attractors.hpp"
#include "classify/thresholds.hpp"
#include "result/tile.hpp"

namespace ecosweep::classify {

using integrate::kInfinity;
using integrate::Loss;
using integrate::Stop;
using thresholds::kFadingShare;
using thresholds::kFinestTolerance;

/// How a trajectory ended: by which rule, and on which of the known attractors if that rule gives a verdict.
struct Verdict {
  Rule rule = Rule::none;
  std::int32_t attractor = -1;
};
/// Nothing while the trajectory goes on.
using Ending = std::optional<Verdict>;

/// Why a trajectory that cannot go on has no result.
constexpr result::Trouble trouble_of(Stop stop) {
  if (stop == Stop::max_steps) return result::Trouble::max_steps;
  if (stop == Stop::max_time) return result::Trouble::max_time;
  return stop == Stop::not_a_number ? result::Trouble::not_a_number : result::Trouble::step_collapsed;
}

/// Rules get it as a constant. Only `Tracker` and the searches that it calls move the trajectory or end it.
class History {
 public:
  History(const integrate::System& of, const integrate::Layout& layout, const sweep::Settings& settings)
      : system(of),
        n(of.size()),
        trajectory(of, layout, settings),
        base_tolerance(settings.tolerance),
        peak(n) {}

  /// Awaiting it hands the trajectory's request to the engine, and gives the stop.
  struct Segment : std::suspend_always {
    History* history;
    void await_suspend(std::coroutine_handle<> handle) const { history->waiting = handle; }
    [[nodiscard]] Stop await_resume() const { return history->trajectory.stop(); }
  };
  Segment advance(const integrate::Request& request) {
    trajectory.request(request);
    return {{}, this};
  }
  Segment land() {
    trajectory.request_landing();
    return {{}, this};
  }

  // The classifier's coordinates are the trajectory's own, but for the logarithms that the return map asks
  // for.
  [[nodiscard]] bool is_logarithm(std::size_t i) const {
    return system.is_logarithm(i) || map.is_logarithmic(i);
  }
  [[nodiscard]] bool is_floored(std::size_t i) const {
    return system.is_floored(i) && !map.is_logarithmic(i);
  }
  [[nodiscard]] double zero(std::size_t i) const { return is_logarithm(i) ? -kInfinity : 0; }
  [[nodiscard]] double to_state(std::size_t i, double y) const {
    return map.is_logarithmic(i) ? std::exp(y) : system.to_state(i, y);
  }
  [[nodiscard]] double to_coordinate(std::size_t i, double x) const {
    return is_logarithm(i) ? std::log(x) : x;
  }
  /// From the trajectory's own coordinate.
  [[nodiscard]] double from_own(std::size_t i, double y) const {
    return map.is_logarithmic(i) ? trajectory.logarithm(i, y) : y;
  }
  [[nodiscard]] Values position() const;
  /// To a point of the return map.
  void move_to(Values y);
  void set_map(const ReturnMap& other);

  /// Whether it moves in a plane or on a cylinder, where there is no room for a torus or chaos.
  [[nodiscard]] bool is_planar() const {
    return n <= 2 && map.is_autonomous() && !(n == 2 && system.is_angle(0) && system.is_angle(1));
  }
  /// Takes the extremes of the last request into the peaks, and returns them.
  const Extent& note_extremes();
  /// The largest size that state `i` has had, as typed. For one that was always zero, that of the others.
  [[nodiscard]] double peak_state(std::size_t i) const;
  /// The change in coordinate `i` that counts as large, on a part of the trajectory with this extent.
  [[nodiscard]] double unit(std::size_t i, const Extent& extent) const;
  /// The widest range of an extent, in units.
  [[nodiscard]] double amplitude(const Extent& extent) const;
  /// Whether population `i`, at coordinate `y`, is under `share` of its peak.
  [[nodiscard]] bool is_rare(std::size_t i, double y, double share) const;
  /// By how many e-foldings population `i` falls from one coordinate to another.
  [[nodiscard]] double fall(std::size_t i, double from, double to) const {
    return is_logarithm(i) ? from - to : std::log(from / to);
  }
  /// `a - b` for coordinate `i`: modulo a turn for an angle, and 0 between two absences.
  [[nodiscard]] double difference(std::size_t i, double a, double b) const {
    if (a == b) return 0;
    return system.is_angle(i) ? wrap_angle(a - b) : a - b;
  }

  /// Sets populations to zero that seem certain to vanish, unless such a removal has had to be undone.
  /// Returns whether it did.
  bool remove(const Indices& populations);
  /// Goes back to before the first removal, if there was one.
  bool undo_removal();

  /// After the trajectory was launched.
  void begin(std::uint64_t start);

  /// Whether the rule holds. One that does not goes into the evidence as tried.
  bool accepts(const Finding& finding) {
    if (!finding && evidence != nullptr) note_attempt(finding);
    return static_cast<bool>(finding);
  }
  /// Ends on a known attractor. It is stable if it attracts and each of `invaders` was lost in finite time.
  Verdict arrive(const Finding& finding, std::int32_t attractor, const Flags& invaders, bool attracts = true);
  /// Ends on `found`, which may be a known attractor or a new member of a continuum.
  Verdict arrive(const Finding& finding, result::Attractor found, const Flags& invaders,
                 bool attracts = true);

  const integrate::System& system;
  const std::size_t n;
  integrate::Trajectory trajectory;
  const double base_tolerance;

  const integrate::ParameterPoint* parameter_point = nullptr;
  KnownAttractors* known = nullptr;
  result::Evidence* evidence = nullptr;  ///< Null unless it was asked for.
  std::uint64_t start_index = 0;
  ReturnMap map;
  Values peak;  ///< The largest coordinate of a population, or magnitude of another state.
  std::coroutine_handle<> waiting;

 private:
  void note_attempt(const Finding& finding);
  [[nodiscard]] bool is_spurious(const Flags& invaders) const;
  [[nodiscard]] bool repels(const Flags& invaders) const;

  enum class Removal : std::uint8_t { none, made, undone };

  Extent extremes_;
  Removal removal_ = Removal::none;
  integrate::Trajectory::Saved before_removal_;
};

}  // namespace ecosweep::classify
