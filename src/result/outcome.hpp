#pragma once

#include <array>
#include <string_view>

#include "ecosweep/outcome.hpp"

namespace ecosweep::result {

/// Indexed by code.
inline constexpr std::array<std::string_view, 16> kOutcomeNames = {
    "none",        "extinction",    "partial_extinction", "coexistence", "equilibrium",
    "limit_cycle", "neutral_cycle", "quasiperiodic",      "chaos",       "heteroclinic",
    "unbounded",   "bistability",   "multistability",     "undecided",   "failed",
    "unstable"};

}  // namespace ecosweep::result
