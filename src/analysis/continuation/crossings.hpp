// The points of a path at which an eigenvalue crosses the imaginary axis. The real parts themselves are
// watched, so a neutral saddle, whose real eigenvalues merely sum to zero, is never taken for a Hopf point.
#pragma once

#include "analysis/continuation/path.hpp"

namespace ecosweep::analysis {

struct Crossing {
  Sample sample;
  std::size_t after = 0;  ///< It lies between this sample of the path and the next.
  std::size_t block = 0;
  double frequency = 0;     ///< Zero if the eigenvalue is real.
  double speed = 0;         ///< Of the real part, by the parameter.
  bool turns_back = false;  ///< Whether the parameter does.
};

/// In the order of the path.
std::vector<Crossing> find_crossings(const Path& path);

}  // namespace ecosweep::analysis
