#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "sweep/grid/rules.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::sweep {

/// What goes in `Plan::make_cursor`, from rules that are laid out. It keeps no reference to its arguments.
std::function<std::unique_ptr<Cursor>()> cursor_maker(const std::vector<Rule>& rules, const Plan& plan);

}  // namespace ecosweep::sweep
