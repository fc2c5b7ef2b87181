// The stopping rules for periodic orbits. Each has a file of its name, and a row in docs/outcomes.md.
#pragma once

#include "classify/field.hpp"
#include "classify/return_map/returns.hpp"

namespace ecosweep::classify {

/// How far coordinates are from a cycle, as a share of the size of its orbit.
double distance_to_cycle(const History& history, const CyclePoint& cycle, const Values& y);

/// The other state of the plane, if the trajectory moves in one and has no angle.
std::optional<std::size_t> along_section(const History& history, const Section& section);

namespace rules {

/// Whether the latest returns converge to a cycle that `Shooter` has closed. The next two rules share this
/// test, and give their own name as `rule`.
Finding limit_cycle(const History& history, const CyclePoint& cycle, const Returns& returns,
                    Rule rule = Rule::limit_cycle);
/// `closed_returns` is the number of returns in a row that have repeated.
Finding unstable_cycle(const History& history, const CyclePoint& cycle, const Returns& returns,
                       std::size_t closed_returns);
/// `residual` is how well the loop closed. `change` is its size as a share of the first loop, where that must
/// not differ.
Finding neutral_cycle(const History& history, const CyclePoint& cycle, const Returns& returns,
                      double residual, double change);

Finding trapping_interval(const TrappingInterval& interval, double crossing);
/// `claim` says that its crossings lead to an attractor, and its box covers the loops between them. Returns
/// it joined with what is known, or nothing if it adds nothing or another equilibrium may lie among the
/// loops.
std::optional<TrappingInterval> widen_interval(const History& history, Field& field, TrappingInterval claim);

}  // namespace rules
}  // namespace ecosweep::classify
