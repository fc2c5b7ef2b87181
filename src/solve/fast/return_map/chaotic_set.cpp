#include "solve/fast/return_map/chaotic_set.hpp"

namespace ecosweep::solve::fast {

using numerics::Values;

ChaoticSet::ChaoticSet(std::vector<Values> returns, const Values& weights)
    : returns_(std::move(returns)), weights_(weights) {
  double widest = 0;
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    const auto [low, high] = std::ranges::minmax_element(returns_, {}, [&](const Values& y) { return y[i]; });
    const double width = ((*high)[i] - (*low)[i]) * weights_[i];
    if (width > widest) key_ = i;
    widest = std::max(widest, width);
  }
  sort();
  std::vector<double> gaps;
  for (std::size_t k = 0; k < returns_.size(); ++k) gaps.push_back(nearest(returns_[k].data(), HUGE_VAL, k));
  const auto nearly_all = gaps.begin() + static_cast<std::ptrdiff_t>(gaps.size() * 97 / 100);
  std::ranges::nth_element(gaps, nearly_all);
  // Intermittent chaos leaves most of a sample in a few clusters.
  constexpr double kLeastRadius = 0.02;
  radius_ = std::max(2 * *nearly_all, kLeastRadius);
}

void ChaoticSet::sort() {
  std::ranges::sort(returns_, {}, [&](const Values& y) { return y[key_]; });
}

double ChaoticSet::nearest(const double* y, double bound, std::size_t skipped) const {
  const bool any_will_do = std::isfinite(bound);
  const auto middle = static_cast<std::size_t>(
      std::ranges::lower_bound(returns_, y[key_], {}, [&](const Values& one) { return one[key_]; }) -
      returns_.begin());
  double best = HUGE_VAL;
  for (const bool upwards : {true, false}) {
    // Going down, the index ends by wrapping round.
    for (std::size_t k = upwards ? middle : middle - 1; k < returns_.size(); upwards ? ++k : --k) {
      if (std::abs(returns_[k][key_] - y[key_]) * weights_[key_] >= bound) break;
      double apart = k == skipped ? HUGE_VAL : 0;
      for (std::size_t i = 0; i < weights_.size(); ++i)
        apart = std::max(apart, std::abs(returns_[k][i] - y[i]) * weights_[i]);
      if (apart >= bound) continue;
      if (any_will_do) return apart;
      best = bound = apart;
    }
  }
  return best;
}

bool ChaoticSet::absorb(const ChaoticSet& other) {
  if (other.section != section || other.absent != absent) return false;
  const auto near = std::ranges::count_if(other.returns_, [&](const Values& y) { return is_near(y.data()); });
  if (2 * static_cast<std::size_t>(near) <= other.returns_.size()) return false;
  returns_.insert(returns_.end(), other.returns_.begin(), other.returns_.end());
  radius_ = std::max(radius_, other.radius_);
  served += other.served;
  sort();
  return true;
}

}  // namespace ecosweep::solve::fast
