// In the plane, orbits cannot cross. So if one return to a section leads to an attractor, so does every point
// of the section between them, provided that no other equilibrium lies among the loops (Poincaré-Bendixson).
#pragma once

#include "classify/field.hpp"
#include "classify/history.hpp"

namespace ecosweep::classify {

/// The other state of the plane, if the trajectory moves in one and has no angle.
std::optional<std::size_t> along_section(const History& history, const Section& section);

/// The known interval that holds this point of the section, or null.
TrappingInterval* find_interval(const History& history, const Section& section, std::size_t along,
                                double crossing);

/// Records that the crossings from `first` to `last` lead to an attractor. `extent` covers the loops between
/// them.
void claim_interval(History& history, Field& field, const Section& section, double first, double last,
                    const Extent& extent, std::int32_t attractor, const Flags& invaders);

}  // namespace ecosweep::classify
