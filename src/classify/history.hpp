// One trajectory as the classifier sees it: its trajectory, what it has been through, and the means to end
// it.
#pragma once

#include <coroutine>

#include "classify/known_attractors.hpp"
#include "result/tile.hpp"

namespace ecosweep::classify {

using integrate::kInfinity;
using integrate::Stop;

/// A population that has fallen to this share of its peak, and is still falling, may be on its way out.
inline constexpr double kFadingShare = 1e-3;
/// Rounding keeps a loop from being integrated more finely than this.
inline constexpr double kFinestTolerance = 1e-12;

/// How a trajectory ended: on an attractor of the known attractors, or in trouble.
struct Verdict {
  std::int32_t attractor = -1;
  result::Trouble trouble = result::Trouble::max_steps;
};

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

  /// Whether it moves in a plane or on a cylinder, where there is no room for a torus or chaos.
  [[nodiscard]] bool is_planar() const {
    return n <= 2 && forcing_period == 0 && !(n == 2 && system.is_angle(0) && system.is_angle(1));
  }
  /// Takes the extremes of the last request into the peaks.
  void note_peaks();
  /// The largest size that state `i` has had, as typed. For one that was always zero, that of the others.
  [[nodiscard]] double peak_state(std::size_t i) const;
  /// The change in coordinate `i` that counts as large, on a part of the trajectory with this extent.
  [[nodiscard]] double unit(std::size_t i, const Extent& extent) const;
  /// The widest range of an extent, in units.
  [[nodiscard]] double amplitude(const Extent& extent) const;
  /// Whether population `i`, at coordinate `y`, is under `share` of its peak.
  [[nodiscard]] bool is_rare(std::size_t i, double y, double share) const;
  /// `a - b` for coordinate `i`: modulo a turn for an angle, and 0 between two absences.
  [[nodiscard]] double difference(std::size_t i, double a, double b) const {
    if (a == b) return 0;
    return system.is_angle(i) ? wrap_angle(a - b) : a - b;
  }

  /// Ends on a known attractor. It is stable if each of `invaders` was lost in finite time.
  Verdict arrive(std::int32_t attractor, const Flags& invaders, bool attracts = true);
  /// Ends on `found`, which may be a known attractor or a new member of a continuum.
  Verdict arrive(result::Attractor found, const Flags& invaders, bool attracts = true);
  /// Ends as a final stop of the trajectory demands.
  Verdict give_up(Stop stop);
  /// The outcome of an equilibrium with these survivors.
  [[nodiscard]] Outcome equilibrium_outcome(const result::Attractor& attractor) const;

  const integrate::System& system;
  const std::size_t n;
  integrate::Trajectory trajectory;
  const double base_tolerance;

  const integrate::ParameterPoint* parameter_point = nullptr;
  KnownAttractors* known = nullptr;
  std::uint64_t start_index = 0;
  double forcing_period = 0;  ///< 0 where the rates do not depend on the time.
  double forcing_origin = 0;  ///< A time of phase 0 after the last one-off switch.
  Values start;               ///< As coordinates.
  Values peak;                ///< The largest coordinate of a population, or magnitude of another state.
  std::coroutine_handle<> waiting;

 private:
  [[nodiscard]] bool is_spurious(const Flags& invaders) const;
  [[nodiscard]] bool repels(const Flags& invaders) const;
  Verdict escape();
};

}  // namespace ecosweep::classify
