// RODAS, a Rosenbrock method of order 4 (Hairer and Wanner 1996, section IV.7).
#pragma once

#include <array>

namespace ecosweep::integrate {

/// Its last stage is the estimate of the error.
struct Rodas {
  static constexpr std::size_t kStages = 6;
  static constexpr int kOrderOfError = 4;
  using Table = std::array<std::array<double, kStages - 1>, kStages>;

  double gamma = 0;
  Table state_weights{}, stage_weights{};
  std::array<double, kStages> times{}, time_weights{};
  /// From the dense output: the slope at the end is the rise less this combination of the stages, over the
  /// step.
  std::array<double, kStages - 1> bend{};
};

const Rodas& rodas();

}  // namespace ecosweep::integrate
