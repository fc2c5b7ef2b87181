// What a start asks of the pools for orbits while it waits, and what it is told.
#pragma once

#include <functional>

#include "solve/fast/point.hpp"

namespace ecosweep::solve::fast {

struct Request {
  Point* point = nullptr;
  int section = kNone;
  Values x;  ///< At the latest return.
  StateSet fading = 0;
  std::size_t lag = 1;
  std::size_t patience = 0;   ///< The returns within which a perturbation must begin to grow.
  double size = 1;            ///< Of the orbit.
  double step = 0;            ///< That the start is taking.
  double steps_per_loop = 0;  ///< That it has taken.
  bool is_stiff = false;
};

enum class Finding : std::uint8_t {
  found,     ///< It is among the point's fixed points or chaotic sets.
  nothing,   ///< The start should go on.
  unstable,  ///< The same, after an orbit that repels.
  doubt,     ///< Only the careful classifier can tell.
};

using Reply = std::function<void(Finding)>;

}  // namespace ecosweep::solve::fast
