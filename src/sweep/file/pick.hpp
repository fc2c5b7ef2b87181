// The arguments of --at.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "sweep/plan.hpp"

namespace ecosweep::sweep {

/// Loads one sweep again, with these overrides after its own.
using Reload = std::function<Plan(const std::vector<std::string>& overrides)>;

/// The part of `plan` that each `NAME=VALUE` of `picks` chooses: the nearest grid point of an axis, the
/// nearest of a sampled value, or a `point` or `sample` by its number. The values are those of the whole
/// sweep, to the bit. Throws `InputError`.
Plan pick(Plan plan, std::span<const std::string> picks, const Reload& reload);

}  // namespace ecosweep::sweep
