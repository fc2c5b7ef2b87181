#include "solve/fast/equilibrium/steady_approach.hpp"

namespace ecosweep::solve::fast {

std::optional<result::Tested> SteadyApproach::holds(const KnownEquilibrium& sink, const Values& x,
                                                    double time, double tolerance) {
  Values offset(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) offset[i] = (x[i] - sink.x[i]) / sink.scale[i];
  if (sink_ == sink.attractor) {
    const double factor = std::exp(sink.node_rate * (time - time_));
    const double first = numerics::largest_size(offset_);
    double miss = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      miss = std::max(miss, std::abs(offset[i] - factor * offset_[i]));
    const double share = miss / ((1 - factor) * first);
    // Until the change stands out from the error of the steps, a look says nothing.
    if ((1 - factor) * first < kErrorOfCrossing * tolerance && factor > 0.5) return std::nullopt;
    if (share < kMissOfApproach) {
      if (++looks_ < 2 || factor > 0.5) return std::nullopt;
      return result::Tested{"miss of the linear decay, over that decay", share, result::kNoFigure,
                            kMissOfApproach};
    }
  }
  sink_ = sink.attractor;
  looks_ = 0;
  time_ = time;
  offset_ = offset;
  return std::nullopt;
}

}  // namespace ecosweep::solve::fast
