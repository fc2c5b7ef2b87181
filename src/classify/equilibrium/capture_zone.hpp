#pragma once

#include "classify/field.hpp"
#include "classify/known_attractors.hpp"

namespace ecosweep::classify {

/// An ellipsoid around a sink in which the linear decay outweighs all that the linearisation leaves out, so
/// that no trajectory leaves it and it holds no other attractor. Empty if there is none. `jacobian` is over
/// the `open` states, in units of the equilibrium's scale.
Zone capture_zone(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                  Field& field, const Equilibrium& equilibrium, const Indices& open, const Matrix& jacobian);

}  // namespace ecosweep::classify
