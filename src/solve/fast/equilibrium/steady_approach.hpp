// In a large model the ellipsoid of a sink is small, since it allows for the worst direction. A trajectory
// arrives along the slowest one, and can be seen to do so from much further off.
#pragma once

#include "result/evidence.hpp"
#include "solve/fast/point.hpp"

namespace ecosweep::solve::fast {

class SteadyApproach {
 public:
  void reset() { sink_ = kNone; }

  /// Takes the state at a look. Holds once the offset from the sink has shrunk to half at the rate of its
  /// slowest eigenvalue, with every look on the way as predicted.
  std::optional<result::Tested> holds(const KnownEquilibrium& sink, const Values& x, double time,
                                      double tolerance);

 private:
  int sink_ = kNone;
  int looks_ = 0;
  double time_ = 0;
  Values offset_;
};

}  // namespace ecosweep::solve::fast
