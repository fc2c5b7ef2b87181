// Plans and transforms.
#pragma once

#include "sweep/plan.hpp"
#include "transform/transform.hpp"

namespace ecosweep::sweep {

/// What a transform needs to know of a plan, which must outlive it. Use it from one thread.
transform::Subject subject_of(const Plan& plan);

/// The plan with the transform's model, and the same points and starts in its terms. It has no text. The
/// transform must outlive it.
Plan transformed(const Plan& plan, const transform::Transform& transform);

/// Sentences on the totals that differ between starts, and on the states that only count.
std::vector<std::string> notes_on_structure(const Plan& plan);

}  // namespace ecosweep::sweep
