#pragma once

#include "model/model.hpp"

namespace ecosweep::transform {

/// Turns each jump of the rates at a threshold on the states into a ramp, a ten-thousandth as wide as the
/// values compared. Where the flow meets from both sides, as under a harvest that stops below a stock level,
/// the state then slides along the threshold by Filippov's rule instead of chattering across it, and can come
/// to an equilibrium there.
std::vector<model::Id> soften(model::Model& model, const std::vector<model::Id>& rates);

}  // namespace ecosweep::transform
