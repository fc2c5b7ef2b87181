#include "classify/history.hpp"

namespace ecosweep::classify {

using Loss = integrate::Trajectory::Loss;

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
  if (system.is_logarithm(i)) return 1;
  if (system.is_angle(i)) return 1;
  if (system.is_floored(i)) return extent.high[i] > 0 ? extent.high[i] : peak_state(i);
  // A real state that decays to zero must come to count as still.
  constexpr double kLeastShareOfPeak = 0.01;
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

Verdict History::arrive(std::int32_t attractor, const Flags& invaders, bool attracts) {
  if (is_spurious(invaders)) return {-1, result::Trouble::step_collapsed};
  result::Attractor& reached = known->attractors[static_cast<std::size_t>(attractor)];
  reached.first_start = reached.starts++ == 0 ? start_index : std::min(reached.first_start, start_index);
  reached.stable = reached.stable || (attracts && !repels(invaders));
  return {attractor};
}

Verdict History::arrive(result::Attractor found, const Flags& invaders, bool attracts) {
  if (is_spurious(invaders)) return {-1, result::Trouble::step_collapsed};
  found.starts = 1;
  found.first_start = start_index;
  found.stable = attracts && !repels(invaders);
  return {result::absorb(known->attractors, std::move(found))};
}

Verdict History::escape() {
  constexpr double kVanishingShare = 1e-6;
  result::Attractor found;
  found.outcome = Outcome::unbounded;
  found.states.resize(n);
  bool on_face = false;
  for (std::size_t i = 0; i < n; ++i) {
    on_face = on_face || (system.is_population(i) && peak[i] == system.zero(i));
    if (trajectory.is_zero(i) ||
        (is_rare(i, trajectory.y()[i], kVanishingShare) && trajectory.slope()[i] < 0))
      found.states[i] = {0, 0, 0, result::kNoFigure, 0, false};
  }
  return arrive(std::move(found), {}, !on_face);
}

Verdict History::give_up(Stop stop) {
  switch (stop) {
    case Stop::escaped:
      return escape();
    case Stop::max_steps:
      return {-1, result::Trouble::max_steps};
    case Stop::max_time:
      return {-1, result::Trouble::max_time};
    case Stop::not_a_number:
      return {-1, result::Trouble::not_a_number};
    default:
      return {-1, result::Trouble::step_collapsed};
  }
}

Outcome History::equilibrium_outcome(const result::Attractor& attractor) const {
  std::size_t populations = 0;
  std::size_t survivors = 0;
  for (std::size_t i = 0; i < n; ++i) {
    if (!system.is_population(i) || system.model().states[i].is_remainder) continue;
    ++populations;
    survivors += attractor.states[i].survives ? 1 : 0;
  }
  if (populations == 0) return Outcome::equilibrium;
  if (survivors == 0) return Outcome::extinction;
  return survivors == populations ? Outcome::coexistence : Outcome::partial_extinction;
}

}  // namespace ecosweep::classify
