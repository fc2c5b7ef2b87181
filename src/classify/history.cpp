#include "classify/history.hpp"

#include "classify/figures.hpp"

namespace ecosweep::classify {

void History::note_peaks() {
  for (std::size_t i = 0; i < n; ++i) {
    peak[i] = std::max(peak[i], trajectory.high()[i]);
    if (!system.is_population(i)) peak[i] = std::max(peak[i], -trajectory.low()[i]);
  }
}

double History::peak_state(std::size_t i) const {
  if (system.is_angle(i)) return 1;
  double size = system.to_state(i, peak[i]);
  for (std::size_t j = 0; size == 0 && j < n; ++j) size = system.to_state(j, peak[j]);
  return size > 0 ? size : 1;
}

double History::unit(std::size_t i, const Extent& extent) const {
  if (system.is_logarithm(i) || system.is_angle(i)) return 1;
  if (system.is_floored(i)) return extent.high[i] > 0 ? extent.high[i] : peak_state(i);
  return std::max({extent.high[i], -extent.low[i], kLeastShareOfPeak * peak_state(i)});
}

double History::amplitude(const Extent& extent) const {
  double widest = 0;
  for (std::size_t i = 0; i < n; ++i) widest = std::max(widest, extent.range(i) / unit(i, extent));
  return widest;
}

bool History::is_rare(std::size_t i, double y, double share) const {
  return system.is_population(i) &&
         (system.is_logarithm(i) ? y < peak[i] + std::log(share) : y < share * peak[i]);
}

// A population that underflowed is still there, and would come back.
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
