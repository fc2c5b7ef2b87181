// In the plane, trajectories cannot cross, so a start that meets a section between two crossings that led to
// one attractor goes there too.
#pragma once

#include "solve/fast/workspace.hpp"

namespace ecosweep::solve::fast {

/// The interval that holds a crossing by more than its error, or null.
const Interval* find_interval(const Point& point, int section, double crossing, double tolerance);

/// Records that a trajectory went from the crossing `path.from` to `path.to` on its attractor, within a box.
void claim_interval(Workspace& work, Point& point, Interval path, const Values& low, const Values& high);

}  // namespace ecosweep::solve::fast
