#pragma once

#include <vector>

namespace ecosweep::integrate {

/// An explicit Runge-Kutta method whose last stage is the result, so that its slope serves the next step.
struct Tableau {
  int order = 0;
  std::vector<std::vector<double>>
      stages;  ///< The weights of the earlier slopes in each stage after the first.
  std::vector<double> error;
  /// If not empty, an estimate of lower order. With it the error is e² / sqrt(e² + 0.01 coarse²).
  std::vector<double> coarse_error;
};

const Tableau& dormand_prince_5();
const Tableau& dormand_prince_8();

}  // namespace ecosweep::integrate
