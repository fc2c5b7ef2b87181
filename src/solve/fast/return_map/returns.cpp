#include "solve/fast/return_map/returns.hpp"

namespace ecosweep::solve::fast {
namespace {

double length_in(const Matrix& norm, const Values& offset) {
  double sum = 0;
  for (std::size_t j = 0; j < offset.size(); ++j) {
    for (std::size_t i = 0; i < offset.size(); ++i) sum += offset[i] * norm(i, j) * offset[j];
  }
  return std::sqrt(sum);
}

}  // namespace

double* Returns::add(Note note) {
  const std::size_t at = count_++ % kKept;
  if (at == notes_.size()) {
    notes_.emplace_back();
    coordinates_.resize(notes_.size() * n_);
  }
  notes_[at] = note;
  return &coordinates_[at * n_];
}

StateSet Returns::fading(std::size_t age, std::size_t lag) const {
  StateSet falling = 0;
  for (std::size_t i = 0; note(age).rare != 0 && i < n_; ++i)
    falling |= y(age)[i] < y(age + lag)[i] ? only(i) : 0;
  for (std::size_t k = 0; k < lag && falling != 0; ++k) falling &= note(age + k).rare;
  return falling;
}

double Returns::displacement(std::size_t age, std::size_t lag) const {
  const StateSet skipped = fading(age, lag);
  const double *now = y(age), *before = y(age + lag);
  double largest = 0;
  for (std::size_t i = 0; i < n_; ++i)
    largest = contains(skipped, i) ? largest : std::max(largest, std::abs(now[i] - before[i]));
  return largest;
}

bool Returns::is_drifting(std::size_t lag) const {
  const StateSet skipped = fading(0, lag);
  double product = 0, latest = 0, earlier = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    if (contains(skipped, i)) continue;
    const double one = y(0)[i] - y(lag)[i], other = y(lag)[i] - y(2 * lag)[i];
    product += one * other;
    latest += one * one;
    earlier += other * other;
  }
  constexpr double kLeastCosine = 0.95;
  return product > kLeastCosine * std::sqrt(latest * earlier);
}

bool Returns::has_trend(std::size_t span) const {
  for (std::size_t i = 0; i < n_; ++i) {
    const double change = y(0)[i] - y(span)[i];
    std::size_t age = 0;
    while (age < span && (y(age)[i] - y(age + 1)[i]) * change > 0) ++age;
    if (age == span && !contains(note(0).rare, i)) return true;
  }
  return false;
}

double Returns::size(std::size_t lag) const {
  double largest = 0;
  for (std::size_t age = 0; age < std::min(lag, count_); ++age) largest = std::max(largest, note(age).size);
  return largest;
}

Returns::Repeat Returns::find_repeat(double wanted) const {
  Repeat best;
  for (std::size_t lag = 1; lag <= kLongestLag && 2 * lag <= count_ && !(best.distance < wanted); ++lag) {
    // Chaos passes close to unstable cycles, so a short one must be repeated more often the longer it took.
    const std::size_t span = std::max(lag, std::min<std::size_t>(1 + count_ / 8, 6));
    double largest = 0;
    for (std::size_t age = 0; age < span && largest < best.distance; ++age)
      largest = std::max(largest, displacement(age, lag));
    if (largest < best.distance) best = {lag, largest, fading(0, lag)};
  }
  return best;
}

// One return as predicted may be luck, and so may many at one distance, where the terms of higher order
// cancel. They cannot cancel all the way while the distance halves.
Returns::Approach Returns::approach(std::size_t age, FixedPoint& fixed, int index) {
  const double reach = fixed.is_focus ? kReachOfFocus : kReachOfCycle * fixed.size;
  const std::size_t m = fixed.free.size();
  const auto offset_at = [&](std::size_t when, Values& offset) {
    for (std::size_t k = 0; k < m; ++k) offset[k] = y(when)[fixed.free[k]] - fixed.y[fixed.free[k]];
    return numerics::largest_size(offset);
  };
  Approach found;
  Values now(m), before(m);
  found.distance = offset_at(age, now);
  found.is_near = found.distance < reach;
  if (!found.is_near) return found;
  const bool has_before = age + fixed.lag < count_;
  if (fixed.absent != 0 && !(has_before && (fixed.absent & ~fading(age, fixed.lag)) == 0)) return found;

  const double gap = 1 - fixed.contraction;
  const double same = kSameOrbit * std::max(4 * gap, 1.0) * fixed.size;
  found.finest = gap * std::max(found.distance, same);
  if (!fixed.is_focus && found.distance < same) {
    found.is_captured = true;
    found.tested = {"distance from the orbit", found.distance, result::kNoFigure, same};
    return found;
  }
  if (!has_before || !(offset_at(age + fixed.lag, before) < reach)) return found;

  const double length = length_in(fixed.norm, now), earlier_length = length_in(fixed.norm, before);
  // Another orbit nearby comes closer at every other return, but sets no records.
  closest_.resize(std::max(closest_.size(), static_cast<std::size_t>(index) + 1), HUGE_VAL);
  double& closest = closest_[static_cast<std::size_t>(index)];
  found.is_closing = length < earlier_length && length < closest;
  if (found.is_closing) closest = length * (1 - gap / 10);
  Values miss = now;
  for (std::size_t j = 0; j < m; ++j) {
    for (std::size_t i = 0; i < m; ++i) miss[i] -= fixed.slope(i, j) * before[j];
  }
  const double share = length_in(fixed.norm, miss) / (gap * earlier_length);
  if (!(share < kMissOfContraction)) return found;

  const bool is_first = count_ - age <= 4 * fixed.lag && note(age + fixed.lag).fixed_point != index;
  const Note& earlier = is_first ? before_jump_ : note(age + fixed.lag);
  Note& latest = notes_[place(age)];
  const bool goes_on = earlier.fixed_point == index;
  latest.fixed_point = index;
  latest.predicted = goes_on ? earlier.predicted + 1 : 1;
  latest.from = goes_on ? earlier.from : earlier_length;
  if (latest.predicted >= 2 && 2 * length < latest.from) fixed.trusted = std::max(fixed.trusted, latest.from);
  found.is_captured = latest.predicted >= 2 && length < fixed.trusted;
  found.tested = {"miss of the linear map, over its contraction", share, result::kNoFigure,
                  kMissOfContraction};
  return found;
}

}  // namespace ecosweep::solve::fast
