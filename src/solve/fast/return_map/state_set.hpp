#pragma once

#include <cstddef>
#include <cstdint>

namespace ecosweep::solve::fast {

/// A bit for each state, in a model that is small enough for returns.
using StateSet = std::uint32_t;

constexpr StateSet only(std::size_t state) { return StateSet{1} << state; }
constexpr bool contains(StateSet set, std::size_t state) { return (set >> state & 1U) != 0; }

}  // namespace ecosweep::solve::fast
