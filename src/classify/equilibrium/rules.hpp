// The stopping rules for equilibria. Each has a file of its name, and a row in docs/outcomes.md.
#pragma once

#include "classify/equilibrium/root_finder.hpp"
#include "classify/history.hpp"

namespace ecosweep::classify {

/// A trajectory beside an equilibrium.
struct Approach {
  const History& history;
  const Equilibrium& equilibrium;
  const Values& x;     ///< Its state.
  const Values& size;  ///< The largest size that each state has had.

  [[nodiscard]] bool vanishes(std::size_t i) const {
    return history.system.is_population(i) && equilibrium.x[i] == 0;
  }
  [[nodiscard]] double distance_of(std::span<const double> state) const {
    double largest = 0;
    for (std::size_t i = 0; i < history.n; ++i) {
      double scale = history.system.is_population(i) ? equilibrium.x[i] : size[i];
      if (vanishes(i)) scale = size[i] / thresholds::kCloserForZero;
      largest = std::max(largest, std::abs(history.difference(i, state[i], equilibrium.x[i])) / scale);
    }
    return largest;
  }
  [[nodiscard]] double distance() const { return distance_of(view(x)); }
};

/// The coordinates at an earlier time, and how often the time had doubled by then while populations fell.
struct Look {
  Values y;
  double time = 0;
  int falls = 0;
};

namespace rules {

Finding start_at_equilibrium(const Approach& approach);

/// For a sink. `in_zone` is the square of the distance in the capture zone, whose edge is at 1.
Finding stable_equilibrium(const Equilibrium& equilibrium, double in_zone);
Finding stable_equilibrium(const Approach& approach);
/// Infinite if there is no zone.
double distance_in_zone(const integrate::System& system, const Equilibrium& equilibrium, const Values& x);

/// For an isolated equilibrium, or a member of a line, at which no eigenvalue grows but one does not decay.
Finding zero_eigenvalue(const Approach& approach);
Finding line_of_equilibria(const Approach& approach);

/// Where a line of equilibria runs into a face, what becomes of the populations that are nearly on that face.
struct FateOnLine {
  bool is_known = true;
  Indices stopped;           ///< These stay at their present size. If there are none, all vanish.
  std::optional<Look> look;  ///< To compare with next time.
};
FateOnLine fate_on_line(const Approach& approach, RootFinder& roots, const std::optional<Look>& earlier);

/// For an equilibrium at which a rate is 0/0. Gives the rate of the slowest decline in `exponent`.
Finding steady_decline(const Approach& approach, Field& field, double& exponent);

/// `shrinkage` is the size of the last `loop` as a share of an early one. `seems_closed` says that what it
/// loses can no longer be seen.
Finding weak_focus(const Approach& approach, const Extent& loop, double shrinkage, bool seems_closed);

/// Whether the trajectory was near the saddle all through `window`.
bool stays_near_saddle(const Approach& approach, const Extent& window);
Finding saddle(const Approach& approach, double time_near);

}  // namespace rules
}  // namespace ecosweep::classify
