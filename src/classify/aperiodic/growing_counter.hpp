#pragma once

#include "model/model.hpp"
#include "result/attractor.hpp"

namespace ecosweep::classify::rules {

/// The speed at which a state that no rate reads grows for ever, or 0. `rate` holds the figures of its rate
/// on the attractor of the other states.
double growing_counter(const result::Attractor& attractor, const result::StateFigures& rate,
                       model::StateKind kind);

}  // namespace ecosweep::classify::rules
