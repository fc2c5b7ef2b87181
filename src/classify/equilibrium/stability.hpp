#pragma once

#include "classify/field.hpp"
#include "classify/known_attractors.hpp"

namespace ecosweep::classify {

/// Fills in the kind, invaders, figures and zone of an equilibrium whose `x`, `scale` and `lacking` are set.
/// `lost` are the lacking populations that went in finite time, and so take no part in its exponent.
void judge_equilibrium(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                       Field& field, const Flags& lost, Equilibrium& equilibrium, bool with_zone = true);

/// Whether no start beside a neutral equilibrium moves away, by the terms of higher order.
bool is_stable_though_neutral(const integrate::System& system,
                              const integrate::ParameterPoint& parameter_point, Field& field,
                              Equilibrium equilibrium);

}  // namespace ecosweep::classify
