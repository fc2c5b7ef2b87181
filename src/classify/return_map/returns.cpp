#include "classify/return_map/returns.hpp"

namespace ecosweep::classify {

void Returns::reset() {
  size_ = deep_loops_ = 0;
  if (!weights_.empty()) lasting_.assign(history_.n, false);
}

void Returns::push(const Extent& loop) {
  latest_ = size_ == 0 ? 0 : (latest_ + 1) % kKept;
  if (ring_.size() <= latest_) ring_.resize(latest_ + 1);
  size_ = std::min(size_ + 1, kKept);
  Return& latest = ring_[latest_];
  latest.y = history_.position();
  latest.loop = loop;
  latest.steps = history_.trajectory.steps();
  latest.time = history_.trajectory.elapsed();
  if (size_ == 1) return;
  weigh();
  if (depth(loop) >= thresholds::heteroclinic_loop::kDeep && deep_loops_++ == 0) first_deep_ = loop;
}

Extent Returns::extent(std::size_t lag) const {
  Extent whole = (*this)[0].loop;
  for (std::size_t age = 1; age < lag; ++age) whole.include((*this)[age].loop);
  return whole;
}

void Returns::rule_out_fading(const Flags& invaders) {
  for (std::size_t i = 0; i < invaders.size(); ++i) lasting_[i] = lasting_[i] || invaders[i];
}

void Returns::weigh() {
  const std::size_t n = history_.n;
  // A period may hold several loops of very different sizes.
  constexpr std::size_t kLoopsWeighed = 8;
  const std::size_t span = std::max<std::size_t>(std::min(size_ / 4, kLoopsWeighed), 1);
  const Extent loops = extent(span);
  fading_.assign(n, false);
  lasting_.resize(n, false);
  weights_.resize(n);
  amplitude_ = history_.map.is_autonomous() ? 0 : 1;
  for (std::size_t i = 0; i < n; ++i) {
    if (history_.is_rare(i, loops.high[i], kFadingShare) && !lasting_[i] && !history_.trajectory.is_zero(i)) {
      const auto fall = [&](std::size_t age, std::size_t lag) {
        return history_.fall(i, (*this)[age + lag].y[i], (*this)[age].y[i]);
      };
      // On its way to a low level, not to zero, its falls would shrink geometrically.
      constexpr double kLeastFall = 1e-9;
      const std::size_t lag = std::max<std::size_t>((size_ - 1) / 2, 1);
      fading_[i] = (history_.trajectory.is_magnified(i) && history_.is_floored(i)) ||
                   (fall(0, lag) > kLeastFall && (size_ <= 2 * lag || fall(0, lag) > 0.5 * fall(lag, lag)));
    }
    if (!fading_[i]) amplitude_ = std::max(amplitude_, loops.range(i) / history_.unit(i, loops));
  }
  amplitude_ = std::clamp(amplitude_, kFinestTolerance, 1.0);
  for (std::size_t i = 0; i < n; ++i) {
    const double range = loops.range(i);
    weights_[i] = 1 / std::max(std::isfinite(range) ? range : 0, amplitude_ * history_.unit(i, loops));
  }
}

double Returns::distance(std::size_t age, std::size_t other_age, double enough) const {
  const Values& one = (*this)[age].y;
  const Values& other = (*this)[other_age].y;
  double largest = 0;
  for (std::size_t i = 0; i < history_.n && largest <= enough; ++i) {
    if (!fading_[i])
      largest = std::max(largest, std::abs(history_.difference(i, one[i], other[i])) * weights_[i]);
  }
  return largest;
}

std::size_t Returns::settled_lag() const {
  constexpr double kNear = 0.03;
  constexpr double kWithinReach = 0.1;  // Of Newton's method.
  const std::size_t longest = longest_lag();
  for (std::size_t lag = 1; lag < size_ && lag <= longest; ++lag) {
    const double gap = distance(0, lag, kNear);
    if (gap > kNear) continue;
    if (gap < kRepeats || (size_ == 2 && gap < kNear / 3)) return lag;
    if (2 * lag >= size_) continue;
    const double ratio = gap / distance(lag, 2 * lag);
    if (ratio < 1 && gap < kWithinReach * (1 - ratio)) return lag;
  }
  return 0;
}

std::size_t Returns::closest_lag(std::size_t lag) const {
  // A longer period must close this much better, and is then no multiple of the shorter by chance.
  constexpr double kFarBetter = 0.05;
  double gap = distance(0, lag);
  for (std::size_t longer = lag + 1; gap > kRepeats && 2 * longer < size_ && longer <= longest_lag();
       ++longer) {
    const double enough = kFarBetter * gap;
    if (distance(0, longer, enough) > enough || distance(longer, 2 * longer, enough) > enough) continue;
    lag = longer;
    gap = distance(0, longer);
  }
  return lag;
}

double Returns::depth(const Extent& loop) const {
  double deepest = 0;
  for (std::size_t i = 0; i < history_.n; ++i) {
    if (history_.is_logarithm(i) && std::isfinite(loop.range(i)) && !fading_[i])
      deepest = std::max(deepest, loop.range(i));
  }
  return deepest;
}

}  // namespace ecosweep::classify
