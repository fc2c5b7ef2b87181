#include "classify/known_attractors.hpp"

namespace ecosweep::classify {

bool KnownAttractors::is_transient(const result::Attractor& set) const {
  return std::ranges::any_of(
      transients_, [&](const result::Attractor& left) { return result::same_attractor(left, set); });
}

void KnownAttractors::count(std::int32_t attractor, std::uint64_t start, bool stable) {
  result::Attractor& reached = attractors_[static_cast<std::size_t>(attractor)];
  reached.first_start = reached.starts++ == 0 ? start : std::min(reached.first_start, start);
  reached.stable = reached.stable || stable;
}

std::size_t KnownAttractors::remember(Equilibrium equilibrium) {
  auto place =
      equilibrium.continuum ? std::ranges::find_if(equilibria_, &Equilibrium::continuum) : equilibria_.end();
  if (place == equilibria_.end()) place = equilibria_.emplace(place);
  *place = std::move(equilibrium);
  return static_cast<std::size_t>(place - equilibria_.begin());
}

void KnownAttractors::remember(TrappingInterval interval) {
  auto place = std::ranges::find_if(intervals_, [&](const TrappingInterval& known) {
    return known.map == interval.map && known.along == interval.along &&
           known.attractor == interval.attractor;
  });
  if (place == intervals_.end()) place = intervals_.emplace(place);
  served(interval.map);
  *place = std::move(interval);
}

void KnownAttractors::served(std::size_t equilibrium, std::int32_t attractor) {
  equilibria_[equilibrium].attractor = attractor;
  if (!equilibria_[equilibrium].zone.empty()) last_equilibrium_ = equilibrium;
}

void KnownAttractors::forget_captures() {
  equilibria_.clear();
  cycles_.clear();
  intervals_.clear();
  samples_.clear();
  transients_.clear();
  last_section_.reset();
  last_equilibrium_.reset();
}

}  // namespace ecosweep::classify
