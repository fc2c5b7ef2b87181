// Near a bifurcation the returns creep along a line for thousands of loops. Their displacement is then a
// rate, and many loops can be jumped at once.
#pragma once

#include "solve/fast/return_map/returns.hpp"

namespace ecosweep::solve::fast {

/// The change of the coordinates over the loops that can be jumped, if any can. A jump changes the
/// displacement by under a third, so it stops short of a fixed point ahead. A displacement that grows may end
/// in a break-up, where the count of loops can decide the basin, so it is jumped only if `may_grow`.
std::optional<Values> envelope_jump(const Returns& returns, std::size_t states, std::size_t lag,
                                    bool may_grow);

}  // namespace ecosweep::solve::fast
