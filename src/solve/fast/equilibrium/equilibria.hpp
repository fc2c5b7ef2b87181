// Adds equilibria to what is known at a point, with the careful classifier's own Newton and stability.
#pragma once

#include "classify/equilibrium/root_finder.hpp"
#include "solve/fast/workspace.hpp"

namespace ecosweep::solve::fast {

class EquilibriumFinder {
 public:
  explicit EquilibriumFinder(Workspace& workspace) : work_(workspace), roots_(work_.system, work_.field) {}

  /// The equilibrium that Newton's method reaches from `guess` and that no absent population can invade, if
  /// any. `size` is each state's typical size.
  const KnownEquilibrium* find(Point& point, Values guess, const Values& size);

  /// Of the states in `among`, the one whose rate has the slowest terms at the field's state. A section
  /// across it has the fewest crossings.
  int slowest_state(StateSet among);

 private:
  const KnownEquilibrium& add(Point& point, const Values& x, const Values& size);

  Workspace& work_;
  classify::RootFinder roots_;
};

}  // namespace ecosweep::solve::fast
