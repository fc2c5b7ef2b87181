// Near a loop of saddles on the faces, the lows deepen without limit while the peaks stand still.
#include "classify/aperiodic/rules.hpp"

namespace ecosweep::classify {

Finding rules::heteroclinic_loop(const History& history, const Returns& returns) {
  using namespace thresholds::heteroclinic_loop;
  const Extent& latest = returns[0].loop;
  const double now = returns.depth(latest);
  const double before = returns.depth(returns[1].loop);
  const double first_deep = returns.depth(returns.first_deep());
  Finding finding(Rule::heteroclinic_loop);
  finding.above("depth of the last loop, in e-foldings", now, kDeep);
  const bool over_many = returns.deep_loops() > kManyLoops && now > kDeepening * first_deep && now > before;
  const Extent& earlier = over_many ? returns.first_deep() : returns[2].loop;
  if (over_many) {
    finding.above("deepening over many loops", now / first_deep, kDeepening);
  } else if (finding.above("loops in a row", static_cast<double>(returns.size() - 1), 2) &&
             now < kBeyondAnyCycle) {
    const double first = returns.depth(earlier);
    finding.above("deepening of the loop before", before - first, kLeastDeepening * first)
        .above("deepening of the last loop", now - before, before - first);
  }
  if (!finding) return finding;
  double rise = 0;
  for (std::size_t i = 0; i < history.n; ++i) {
    if (returns.fading()[i] || latest.range(i) == 0) continue;
    const double fall = history.system.is_population(i) ? 0 : earlier.low[i] - latest.low[i];
    rise = std::max(rise, std::max(latest.high[i] - earlier.high[i], fall) / history.unit(i, latest));
  }
  return finding.below(
      "rise of the peaks", rise,
      std::min(kRiseForDeepening * std::abs(std::log(now / returns.depth(earlier))), kLargestRise));
}

std::optional<std::size_t> Troughs::add(const History& history, const Extent& extremes) {
  using namespace thresholds::heteroclinic_loop;
  constexpr double kCommon = 7;  // E-foldings under its peak.
  std::optional<std::size_t> returned;
  records_.resize(history.n);
  for (std::size_t i = 0; i < history.n; ++i) {
    Records& records = records_[i];
    const double now = history.trajectory.elapsed();
    const double earlier_low = records.low;
    records.low = std::min(records.low, extremes.low[i]);
    if (!history.system.is_logarithm(i) || !(extremes.high[i] > history.peak[i] - kCommon)) continue;
    records.common_at = now;
    // The low of this request may lie before its high or after it. Its last value says which.
    const bool fell_again = history.trajectory.y()[i] < history.peak[i] - kTrough;
    const double depth = history.peak[i] - (fell_again ? earlier_low : records.low);
    records.low = history.trajectory.y()[i];
    if (!(depth > std::max(kTrough, kRecordDepth * records.deepest))) continue;
    if (records.count++ == 0) records.first_peak = history.peak[i];
    records.deepest = depth;
    records.earlier_time = std::exchange(records.time, now);
    returned = i;
  }
  return returned;
}

Finding rules::heteroclinic_loop(const History& history, const Troughs& troughs, std::size_t population) {
  using namespace thresholds::heteroclinic_loop;
  const Troughs::Records& records = troughs[population];
  return Finding(Rule::heteroclinic_loop)
      .above("troughs of record depth", records.count, kRecords - 1)
      .above("depth of the last, in e-foldings", records.deepest, kDeep)
      .below("rise of the peaks", history.peak[population] - records.first_peak, kLargestRise);
}

}  // namespace ecosweep::classify
