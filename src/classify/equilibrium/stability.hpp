#pragma once

#include "classify/field.hpp"
#include "classify/known_attractors.hpp"

namespace ecosweep::classify {

/// Fills in the kind, invaders, figures and zone of an equilibrium whose `x`, `scale` and `lacking` are set.
/// `lost` are the lacking populations that went in finite time, and so take no part in its exponent.
void judge_equilibrium(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                       Field& field, const Flags& lost, Equilibrium& equilibrium);

}  // namespace ecosweep::classify
