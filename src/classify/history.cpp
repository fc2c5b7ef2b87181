#include "classify/history.hpp"

#include "classify/figures.hpp"

namespace ecosweep::classify {

void History::begin(std::uint64_t start) {
  start_index = start;
  removal_ = Removal::none;
  map.set_logarithmic({});
  for (std::size_t i = 0; i < n; ++i)
    peak[i] = system.is_population(i) ? trajectory.y()[i] : std::abs(trajectory.y()[i]);
}

bool History::remove(const Indices& populations) {
  if (populations.empty() || removal_ == Removal::undone) return false;
  if (std::exchange(removal_, Removal::made) == Removal::none) trajectory.save(before_removal_);
  for (const std::size_t i : populations) trajectory.lose(i, Loss::underflow);
  return true;
}

bool History::undo_removal() {
  if (removal_ != Removal::made) return false;
  removal_ = Removal::undone;
  trajectory.restore(before_removal_);
  return true;
}

Values History::position() const {
  Values y(n);
  for (std::size_t i = 0; i < n; ++i) y[i] = from_own(i, trajectory.y()[i]);
  return y;
}

void History::move_to(Values y) {
  Flags logarithmic = map.logarithmic();
  // Rounding must not put it back before the section.
  if (const std::optional<Section>& section = map.section(); section && map.is_logarithmic(section->state)) {
    logarithmic[section->state] = false;
    y[section->state] = section->level;
  }
  trajectory.move_to(view(y), {logarithmic.data(), logarithmic.size()});
}

void History::set_map(const ReturnMap& other) {
  for (std::size_t i = 0; other.logarithmic() != map.logarithmic() && i < n; ++i) {
    if (other.is_logarithmic(i) != map.is_logarithmic(i))
      peak[i] = other.is_logarithmic(i) ? std::log(peak[i]) : std::exp(peak[i]);
  }
  map = other;
}

const Extent& History::note_extremes() {
  extremes_.low.resize(n);
  extremes_.high.resize(n);
  for (std::size_t i = 0; i < n; ++i) {
    const bool logarithmic = map.is_logarithmic(i);
    extremes_.low[i] = logarithmic ? trajectory.lowest_logarithm(i) : trajectory.low()[i];
    extremes_.high[i] = logarithmic ? std::log(trajectory.high()[i]) : trajectory.high()[i];
    peak[i] = std::max(peak[i], extremes_.high[i]);
    if (!system.is_population(i)) peak[i] = std::max(peak[i], -extremes_.low[i]);
  }
  return extremes_;
}

double History::peak_state(std::size_t i) const {
  if (system.is_angle(i)) return 1;
  double size = to_state(i, peak[i]);
  for (std::size_t j = 0; size == 0 && j < n; ++j) size = to_state(j, peak[j]);
  return size > 0 ? size : 1;
}

double History::unit(std::size_t i, const Extent& extent) const {
  if (is_logarithm(i) || system.is_angle(i)) return 1;
  if (is_floored(i)) return extent.high[i] > 0 ? extent.high[i] : peak_state(i);
  return std::max({extent.high[i], -extent.low[i], kLeastShareOfPeak * peak_state(i)});
}

double History::amplitude(const Extent& extent) const {
  double widest = 0;
  for (std::size_t i = 0; i < n; ++i) widest = std::max(widest, extent.range(i) / unit(i, extent));
  return widest;
}

bool History::is_rare(std::size_t i, double y, double share) const {
  return system.is_population(i) && (is_logarithm(i) ? y < peak[i] + std::log(share) : y < share * peak[i]);
}

// A population that underflowed or was removed is still there, and would come back.
bool History::is_spurious(const Flags& invaders) const {
  for (std::size_t i = 0; i < invaders.size(); ++i) {
    if (invaders[i] && trajectory.loss(i) == Loss::underflow) return true;
  }
  return false;
}

bool History::repels(const Flags& invaders) const {
  for (std::size_t i = 0; i < invaders.size(); ++i) {
    if (invaders[i] && trajectory.loss(i) != Loss::finite_time) return true;
  }
  return false;
}

void History::note_attempt(const Finding& finding) {
  auto attempt = std::ranges::find(evidence->tried, finding.rule(), &result::Attempt::rule);
  if (attempt == evidence->tried.end()) attempt = evidence->tried.emplace(attempt);
  *attempt = {finding.rule(), attempt->count + 1, trajectory.elapsed(), finding.numbers()};
}

Verdict History::arrive(const Finding& finding, std::int32_t attractor, const Flags& invaders,
                        bool attracts) {
  if (is_spurious(invaders)) return {Rule::step_collapsed};
  known->count(attractor, start_index, attracts && !repels(invaders));
  if (evidence != nullptr) evidence->numbers = finding.numbers();
  return {finding.rule(), attractor};
}

Verdict History::arrive(const Finding& finding, result::Attractor found, const Flags& invaders,
                        bool attracts) {
  if (is_spurious(invaders)) return {Rule::step_collapsed};
  found.starts = 1;
  found.first_start = start_index;
  found.stable = attracts && !repels(invaders);
  if (evidence != nullptr) evidence->numbers = finding.numbers();
  return {finding.rule(), known->add(std::move(found))};
}

}  // namespace ecosweep::classify
