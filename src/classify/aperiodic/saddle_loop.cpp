// Towards a loop of saddles that lie on no face, the returns converge as to a cycle, but each loop takes
// longer than the last by as much again, or more. Towards a cycle, that excess would shrink with the
// distance.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify::rules {

Finding nears_saddle_loop(const Returns& returns) {
  using namespace thresholds::saddle_loop;
  const auto period = [&](std::size_t age) { return returns[age].time - returns[age + 1].time; };
  const double earlier_excess = period(1) - period(2);
  Finding finding(Rule::saddle_loop);
  if (!finding.above("lengthening of the loop before", earlier_excess, kLeastLengthening * period(1))
           .above("lengthening of the last loop", period(0) - period(1), kSteady * earlier_excess))
    return finding;
  return finding.below("step of the returns", returns.distance(0, 1),
                       std::min(kNear, kContraction * returns.distance(1, 2)));
}

Finding saddle_loop(const History& history, Finding nearing, const Returns& returns,
                    const integrate::Record& since) {
  const Extent& loop = returns[0].loop;
  double slowest = kInfinity;
  double passed = kInfinity;  // The lowest speed from which it has recovered, as it would not at a sink.
  for (std::size_t k = 0; k < since.size(); ++k) {
    const integrate::Record::Node node = since[k];
    double speed = 0;
    for (std::size_t i = 0; i < history.n; ++i) {
      const double unit = history.system.is_floored(i) && node.y[i] > 0 ? node.y[i] : history.unit(i, loop);
      if (!returns.fading()[i]) speed = std::max(speed, std::abs(node.slope[i]) / unit);
    }
    slowest = std::min(slowest, speed);
    if (speed > thresholds::saddle_loop::kRecovery * slowest) passed = slowest;
  }
  return nearing.below("lowest speed, as a share of the mean",
                       passed * (returns[0].time - returns[1].time) / returns.amplitude(),
                       thresholds::saddle_loop::kCrawl);
}

// Where the saddles are joined along invariant lines, a loop that attracts strongly is reached before it can
// be timed.
Finding saddle_loop(std::size_t nudges, double strayed) {
  return Finding(Rule::saddle_loop)
      .note("saddles at which rounding held it", static_cast<double>(nudges))
      .above("distance covered since the last", strayed, thresholds::saddle::kStrayed);
}

}  // namespace ecosweep::classify::rules
