#pragma once

#include "classify/field.hpp"

namespace ecosweep::classify {

/// Whether a rectangle in the plane of two states holds at most one equilibrium, and the flow cannot turn
/// back along a section across the first of them.
bool holds_one_equilibrium(const integrate::System& system, Field& field, std::size_t across,
                           std::size_t along, const Values& low, const Values& high);

}  // namespace ecosweep::classify
