// The rates of a large model as a routine of their own, which every stage of a step calls.
#pragma once

#include "integrate/system.hpp"

namespace ecosweep::integrate {

/// How many slots the routine uses from its `first` on: x, the time, the rates, and room for long sums.
inline std::size_t shared_rates_size(std::size_t states) { return 4 * states + 1 + jit::Routine::kSpareRows; }

/// Makes `routine` read x and the time from the slots at `first`, and write the rates after them. Long sums
/// of states with constant weights become one matrix product, whose loop stays in the cache and compiles at
/// once.
void write_shared_rates(jit::Routine& routine, const System& system, std::size_t first,
                        std::size_t coefficients);

}  // namespace ecosweep::integrate
