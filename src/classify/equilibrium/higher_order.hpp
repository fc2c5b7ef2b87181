#pragma once

#include "classify/field.hpp"

namespace ecosweep::classify {

/// An equilibrium at which no eigenvalue grows, but some do not decay.
struct NeutralEquilibrium {
  const Values& x;
  const Values& scale;
  const Matrix& jacobian;  ///< Of all the states, in units of the scale.
  Indices free;            ///< The states that may be displaced.
  int neutral = 1;         ///< How many eigenvalues of those lie on the imaginary axis.
  double frequency = 0;    ///< That of a pair among them.
};

/// Whether no start beside it moves away. It is the test of `ecosweep equilibria`, and takes some tens of
/// microseconds.
bool holds_at_higher_order(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                           Field& field, const NeutralEquilibrium& equilibrium);

}  // namespace ecosweep::classify
