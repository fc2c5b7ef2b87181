#pragma once

#include <cstdint>
#include <string_view>

namespace ecosweep {

/// Where a trajectory ends, or the regime of a parameter point. Later releases may add codes.
enum class Outcome : std::int8_t {
  none = 0,
  extinction = 1,
  partial_extinction = 2,
  coexistence = 3,
  equilibrium = 4,
  limit_cycle = 5,
  neutral_cycle = 6,
  quasiperiodic = 7,
  chaos = 8,
  heteroclinic = 9,
  unbounded = 10,
  bistability = 11,
  multistability = 12,
  undecided = 13,
  failed = 14,
  unstable = 15,
};

/// The name that result files and the command use for a code.
std::string_view name_of(Outcome outcome);

}  // namespace ecosweep
