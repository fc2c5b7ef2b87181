#pragma once

#include "classify/equilibrium/rules.hpp"

namespace ecosweep::classify {

/// Finds the equilibria that a trajectory of an autonomous system may end on, and applies their rules.
class EquilibriumSearch {
 public:
  EquilibriumSearch(History& history, Field& field)
      : history_(history), field_(field), roots_(history.system, field), n_(history.n), x_(n_), size_(n_) {}

  /// For a new trajectory.
  void reset();
  /// The end of a trajectory that never leaves its start.
  Verdict end_pinned();
  /// Whether the trajectory is in the zone of a known sink.
  Ending capture();
  /// The end of a trajectory that the stepper saw enter `zone()`.
  Ending end_watched();
  /// Looks for the equilibrium that the trajectory is near. `window` is its extent since `window_start`.
  Ending search(const Extent& window, const Values& window_start);
  /// Whether the trajectory spirals into the focus. Its last `loop` has shrunk to `shrinkage` of an early
  /// one.
  Ending end_spiral(const Extent& loop, double shrinkage, bool seems_closed);

  /// Whether Newton's method finds, from where the trajectory is, an isolated equilibrium that does not
  /// repel.
  bool finds_end();

  /// After a loss: watches a known sink that lacks a population, if one applies. Returns whether one does.
  bool watch_another();
  /// The zone for the stepper to watch, or null.
  [[nodiscard]] const double* zone() const;
  /// The last equilibrium found that trajectories turn around, or null.
  [[nodiscard]] const Equilibrium* focus() const {
    return focus_ ? &history_.known->equilibria()[*focus_] : nullptr;
  }
  /// The equilibrium on which the last verdict ended, or null if it was a member of a continuum.
  [[nodiscard]] const Equilibrium* reached() const {
    return reached_ ? &history_.known->equilibria()[*reached_] : nullptr;
  }
  /// Whether an equilibrium is a focus that attracts, and lies on the section.
  [[nodiscard]] bool is_focus_on(const Equilibrium& equilibrium, const Section& section) const {
    return equilibrium.spirals && equilibrium.kind <= Equilibrium::Kind::neutral &&
           history_.system.to_coordinate(section.state, equilibrium.x[section.state]) == section.level;
  }
  [[nodiscard]] bool watches_focus_on(const Section& section) const {
    return watched_ && is_focus_on(history_.known->equilibria()[*watched_], section);
  }
  /// Near a saddle, a long implicit step would damp the direction that grows.
  [[nodiscard]] double largest_step() const { return largest_step_; }

 private:
  struct Stay {
    std::size_t equilibrium;
    double since;
  };

  void observe();
  [[nodiscard]] Approach approach(std::size_t index) const {
    return {history_, history_.known->equilibria()[index], x_, size_};
  }
  [[nodiscard]] bool lacks(std::size_t i) const;
  [[nodiscard]] bool applies(const Equilibrium& equilibrium) const;
  std::size_t look_up(const Values& root);
  void settle_others(std::size_t held);
  void probe_absent(Equilibrium& equilibrium, const Flags& lost);
  void drop_negligible(const Approach& near);
  Ending try_from(Values guess, const Extent& window);
  Ending consider(std::size_t index, const Extent& window);
  Ending consider_saddle(std::size_t index, const Extent& window);
  Ending end_stuck(const Finding& finding, std::size_t index);
  Ending consider_neutral(std::size_t index);
  Verdict end_on(const Finding& finding, std::size_t index, bool attracts = true,
                 double exponent = -kInfinity);

  History& history_;
  Field& field_;
  RootFinder roots_;
  std::size_t n_;
  Values x_, size_;
  std::optional<std::size_t> watched_, focus_, neutral_, reached_;
  std::vector<std::size_t> stuck_;          // The saddles from which the trajectory was nudged,
  Extent since_nudge_, since_first_nudge_;  // and where it has been since.
  std::optional<Stay> stay_;
  std::optional<Look> look_;
  bool found_sink_ = false;
  double largest_step_ = kInfinity;
};

}  // namespace ecosweep::classify
