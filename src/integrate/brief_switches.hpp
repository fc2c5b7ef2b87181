// A condition on the states may turn true and false again within one step, as `sin(x) > 0` or `x > 1 && x
// < 1.1` may. If no stage of the step falls in between, its error estimate sees nothing.
#pragma once

#include "model/model.hpp"

namespace ecosweep::integrate {

/// What to watch along a step, in a model that has such a condition. For any other model, nothing.
struct BriefSwitches {
  BriefSwitches() = default;
  BriefSwitches(model::Model& model, std::span<const model::Id> rates);

  /// First the `gaps`, whose signs decide the conditions. Then the `corners`: where one is zero, a gap may
  /// turn. Then phases, in turns: at each quarter of one, a gap may turn or jump.
  std::vector<model::Id> nodes;
  std::size_t gaps = 0, corners = 0;
};

}  // namespace ecosweep::integrate
