// What the tracker does each time that a trajectory comes back to its section, or to phase 0 of the forcing.
#include "classify/periodic/trapping_interval.hpp"
#include "classify/tracker.hpp"

namespace ecosweep::classify {

// Just past the section, before the cost of landing on it.
Tracker::Ending Tracker::cross() {
  const Section section = section_.value_or(Section{});
  const std::optional<std::size_t> along = along_section(history_, section);
  if (!along) return std::nullopt;
  const double crossing = history_.trajectory.at_crossing(*along);
  if (crossings_ == 0) first_crossing_ = crossing;
  const TrappingInterval* interval = find_interval(history_, section, *along, crossing);
  if (interval == nullptr) return std::nullopt;
  const Flags invaders = interval->invaders;
  return claim(history_.arrive(interval->attractor, invaders), crossing, invaders);
}

Tracker::Ending Tracker::claim(Verdict verdict, double last, const Flags& invaders) {
  if (section_ && crossings_ > 0 && verdict.attractor >= 0) {
    loops_.include(loop_);
    claim_interval(history_, field_, *section_, first_crossing_, last, loops_, verdict.attractor, invaders);
  }
  return verdict;
}

Tracker::Ending Tracker::claim_for_equilibrium(Ending verdict) {
  const Equilibrium* equilibrium = verdict && crossings_ > 0 ? equilibria_.reached() : nullptr;
  if (equilibrium == nullptr || !verdict || !section_ || !equilibria_.is_focus_on(*equilibrium, *section_))
    return verdict;
  const std::optional<std::size_t> along = along_section(history_, *section_);
  if (!along) return verdict;
  return claim(*verdict, history_.system.to_coordinate(*along, equilibrium->x[*along]),
               equilibrium->invaders);
}

Tracker::Ending Tracker::take_return() {
  if (!section_) history_.trajectory.turn_back_clock(history_.forcing_origin);
  returns_.push(loop_);
  if (returns_.size() > 1) loop_time_ = std::max(0.9 * loop_time_, returns_[0].time - returns_[1].time);
  if (crossings_++ == 0) {
    loop_time_ = 0;
    loops_.reset(history_.trajectory.y());
  } else {
    loops_.include(loop_);
  }
  loop_.reset(history_.trajectory.y());
  if (returns_.size() > 1)
    amplitude_ = std::min(amplitude_ * 2 < returns_.amplitude() || amplitude_ > 2 * returns_.amplitude()
                              ? returns_.amplitude()
                              : amplitude_,
                          1.0);
  return try_known_cycles();
}

Tracker::Ending Tracker::try_known_cycles() {
  for (const CyclePoint& cycle : history_.known->cycles) {
    if (cycle.section != section_ || !converges_to_cycle(history_, cycle, returns_)) continue;
    const Verdict verdict = history_.arrive(cycle.attractor, cycle.invaders);
    if (!section_) return verdict;
    history_.known->section = section_;
    const std::optional<std::size_t> along = along_section(history_, *section_);
    return along && cycle.lag == 1 ? claim(verdict, cycle.y[*along], cycle.invaders) : verdict;
  }
  return std::nullopt;
}

std::size_t Tracker::lag_to_shoot() const {
  const std::size_t lag = crossings_ < next_shot_ ? 0 : returns_.settled_lag();
  if (lag == 0) return 0;
  // Near a known orbit a shot would only find it again, unless the returns have settled beside it.
  constexpr double kNearCycle = 0.25;
  const double step = returns_.distance(0, lag);
  for (const CyclePoint& cycle : history_.known->cycles) {
    if (cycle.section != section_ || lag % cycle.lag != 0) continue;
    const double away = distance_to_cycle(history_, cycle, returns_[0].y);
    if (away < kNearCycle && step > 0.1 * (1 - cycle.multiplier) * away) return 0;
  }
  return lag;
}

Tracker::Ending Tracker::take_shot(bool found) {
  next_shot_ = crossings_ + crossings_ / 2 + 1;
  returns_.rule_out_fading(shooter_.invaders());
  // Jumps would carry it from torus to torus, and stop on the one that closes.
  if (shooter_.among_tori()) envelope_.pause(0);
  if (!found) return std::nullopt;
  Shooter::Orbit& orbit = shooter_.orbit();
  CyclePoint& cycle = orbit.cycle;
  for (std::size_t i = 0; i < history_.n; ++i) {
    if (cycle.invaders[i] && !history_.trajectory.is_zero(i)) return std::nullopt;
  }
  constexpr double kNeutralMultiplier = 1 + 1e-5;
  if (cycle.multiplier > kNeutralMultiplier) {
    // Only on an invariant subspace can a trajectory stay while rounding would have grown this many times
    // over.
    constexpr double kFoldingsToLeave = 100;
    const double foldings =
        static_cast<double>(closed_returns_) / static_cast<double>(cycle.lag) * std::log(cycle.multiplier);
    const bool stays = (history_.trajectory.pinned() || foldings > kFoldingsToLeave) &&
                       converges_to_cycle(history_, cycle, returns_);
    return stays ? Ending(history_.arrive(orbit.attractor, cycle.invaders, false)) : std::nullopt;
  }
  if (orbit.neutral) {
    if (orbit.attractor.continuum && envelope_.has_run_off()) return history_.give_up(Stop::escaped);
    return converges_to_cycle(history_, cycle, returns_)
               ? Ending(history_.arrive(orbit.attractor, cycle.invaders))
               : std::nullopt;
  }
  // A multiplier on the unit circle, away from 1, is the centre of tori. Only a start exactly on it ends
  // there.
  if (cycle.multiplier > 2 - kNeutralMultiplier && !converges_to_cycle(history_, cycle, returns_))
    return std::nullopt;
  cycle.attractor = result::absorb(history_.known->attractors, orbit.attractor);
  const bool known = std::ranges::any_of(history_.known->cycles, [&](const CyclePoint& other) {
    return other.attractor == cycle.attractor && other.section == section_ &&
           distance_to_cycle(history_, other, cycle.y) < kSameOrbit / 2;
  });
  if (!known) history_.known->cycles.push_back(cycle);
  return try_known_cycles();
}

Tracker::Ending Tracker::after_return() {
  constexpr double kClosed = 1e-3;
  // Only an unstable orbit is stayed on for long without a verdict.
  const std::size_t lag = next_shot_ > 0 ? returns_.settled_lag() : 0;
  closed_returns_ = lag != 0 && returns_.distance(0, lag) < kClosed ? closed_returns_ + 1 : 0;
  if (section_ && returns_.size() > 2 && envelope_.has_shrunk(returns_.amplitude())) {
    if (Ending ending = claim_for_equilibrium(equilibria_.end_spiral(returns_[0].loop))) return ending;
  }
  if (Ending ending = aperiodic_.add(returns_, section_)) return ending;
  if (aperiodic_.is_confirming()) return std::nullopt;
  const EnvelopeFollowing::Change change =
      aperiodic_.moved_trajectory() ? EnvelopeFollowing::Change::place : envelope_.follow(returns_, section_);
  if (change == EnvelopeFollowing::Change::place) resume_from_jump();
  if (change == EnvelopeFollowing::Change::tolerance) returns_.keep_latest();
  return std::nullopt;
}

void Tracker::resume_from_jump() {
  aperiodic_.reset();
  returns_.forget();
  loop_.reset(history_.trajectory.y());
  returns_.push(loop_);
  closed_returns_ = 0;
}

// One more loop shows who is on it, and who could invade it.
Task<Verdict> Tracker::end_heteroclinic() {
  const Extent loops = returns_.extent(3);
  const Flags fading = returns_.fading();
  OrbitMeter meter(history_, field_);
  integrate::Record record(history_.n);
  Values y(history_.trajectory.y().begin(), history_.trajectory.y().end());
  for (std::size_t i = 0; i < history_.n; ++i) y[i] = fading[i] ? history_.system.zero(i) : y[i];
  history_.trajectory.move_to(view(y));
  meter.begin(OrbitMeter::Growth::ignored, loops);
  integrate::Request request = next_request();
  request.steps = kInfinity;
  request.zone = nullptr;
  request.record = &record;
  const Stop stop = co_await history_.advance(request);
  if (integrate::is_final(stop)) co_return history_.give_up(stop);
  meter.add(record);

  result::Attractor found;
  found.outcome = Outcome::heteroclinic;
  found.states = meter.figures(0);
  for (std::size_t i = 0; i < history_.n; ++i) {
    result::StateFigures& state = found.states[i];
    if (!state.survives) continue;
    state.mean = result::kNoFigure;  // Time averages never settle on such a loop.
    if (history_.system.is_population(i))
      state.max = std::max(state.max, history_.system.to_state(i, loops.high[i]));
  }
  Flags invaders;
  meter.invasion(invaders);
  co_return history_.arrive(std::move(found), invaders);
}

}  // namespace ecosweep::classify
