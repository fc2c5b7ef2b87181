// Turns what was measured of an equilibrium or an orbit into an attractor of the result. None of this needs a
// trajectory.
#pragma once

#include "classify/known_attractors.hpp"

namespace ecosweep::classify {

/// A real state that decays to zero must come to count as still, so its size is at least this share of its
/// peak.
inline constexpr double kLeastShareOfPeak = 0.01;

/// The outcome of an equilibrium with the survivors of this attractor.
Outcome equilibrium_outcome(const integrate::System& system, const result::Attractor& attractor);

/// An equilibrium at `root`, ready for `judge_equilibrium`. `size` is each state's typical size, and
/// `lacking` marks the populations that the trajectories in question are without.
Equilibrium equilibrium_at(const integrate::System& system, const Values& root, const Values& size,
                           const Flags& lacking);

/// Of an equilibrium that has been judged. It has no starts yet, and is not yet stable.
result::Attractor to_attractor(const integrate::System& system, const Equilibrium& equilibrium);

/// The share of its range by which a figure of one cycle, found twice, may differ.
inline constexpr double kCycleResolution = 2e-3;

/// State `i` on an orbit, from its `min`, `mean`, `max` and `point` as typed, an angle's not yet wrapped.
/// `share` of its range is the resolution, and `unit` is the typical size of a state that is no population.
result::StateFigures orbit_figures(const integrate::System& system, std::size_t i,
                                   result::StateFigures measured, double share, double unit);

}  // namespace ecosweep::classify
