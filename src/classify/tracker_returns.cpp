// What the tracker does each time that a trajectory comes back to its section, or to phase 0 of the forcing.
#include "classify/periodic/trapping_interval.hpp"
#include "classify/tracker.hpp"

namespace ecosweep::classify {

// Just past the section, before the cost of landing on it.
Tracker::Ending Tracker::cross() {
  const Section section = section_.value_or(Section{});
  const std::optional<std::size_t> along = along_section(voyage_, section);
  if (!along) return std::nullopt;
  const double crossing = voyage_.flight.at_crossing(*along);
  if (crossings_ == 0) first_crossing_ = crossing;
  const Stretch* stretch = find_stretch(voyage_, section, *along, crossing);
  if (stretch == nullptr) return std::nullopt;
  const Flags invaders = stretch->invaders;
  return claim(voyage_.arrive(stretch->attractor, invaders), crossing, invaders);
}

Tracker::Ending Tracker::claim(Verdict verdict, double last, const Flags& invaders) {
  if (section_ && crossings_ > 0 && verdict.attractor >= 0) {
    loops_.include(loop_);
    claim_stretch(voyage_, field_, *section_, first_crossing_, last, loops_, verdict.attractor, invaders);
  }
  return verdict;
}

Tracker::Ending Tracker::claim_for_rest(Ending verdict) {
  const Rest* rest = verdict && crossings_ > 0 ? rests_.reached() : nullptr;
  if (rest == nullptr || !verdict || !section_ || !rests_.is_focus_on(*rest, *section_)) return verdict;
  const std::optional<std::size_t> along = along_section(voyage_, *section_);
  if (!along) return verdict;
  return claim(*verdict, voyage_.system.to_coordinate(*along, rest->x[*along]), rest->invaders);
}

Tracker::Ending Tracker::take_return() {
  if (!section_) voyage_.flight.turn_back_clock(voyage_.forcing_origin);
  returns_.push(loop_);
  if (returns_.size() > 1) loop_time_ = std::max(0.9 * loop_time_, returns_[0].time - returns_[1].time);
  if (crossings_++ == 0) {
    loop_time_ = 0;
    loops_.reset(voyage_.flight.y());
  } else {
    loops_.include(loop_);
  }
  loop_.reset(voyage_.flight.y());
  if (returns_.size() > 1)
    amplitude_ = std::min(amplitude_ * 2 < returns_.amplitude() || amplitude_ > 2 * returns_.amplitude()
                              ? returns_.amplitude()
                              : amplitude_,
                          1.0);
  return pass_gates();
}

Tracker::Ending Tracker::pass_gates() {
  for (const Gate& gate : voyage_.atlas->gates) {
    if (gate.section != section_ || !passes_gate(voyage_, gate, returns_)) continue;
    const Verdict verdict = voyage_.arrive(gate.attractor, gate.invaders);
    if (!section_) return verdict;
    voyage_.atlas->section = section_;
    const std::optional<std::size_t> along = along_section(voyage_, *section_);
    return along && gate.lag == 1 ? claim(verdict, gate.y[*along], gate.invaders) : verdict;
  }
  return std::nullopt;
}

std::size_t Tracker::lag_to_shoot() const {
  const std::size_t lag = crossings_ < next_shot_ ? 0 : returns_.settled_lag();
  if (lag == 0) return 0;
  // Near a known orbit a shot would only find it again, unless the returns have settled beside it.
  constexpr double kNearGate = 0.25;
  const double step = returns_.distance(0, lag);
  for (const Gate& gate : voyage_.atlas->gates) {
    if (gate.section != section_ || lag % gate.lag != 0) continue;
    const double away = distance_to_gate(voyage_, gate, returns_[0].y);
    if (away < kNearGate && step > 0.1 * (1 - gate.multiplier) * away) return 0;
  }
  return lag;
}

Tracker::Ending Tracker::take_shot(bool found) {
  next_shot_ = crossings_ + crossings_ / 2 + 1;
  returns_.rule_out_fading(shooter_.invaders());
  // Jumps would carry it from torus to torus, and stop on the one that closes.
  if (shooter_.among_tori()) drift_.pause(0);
  if (!found) return std::nullopt;
  Shooter::Orbit& orbit = shooter_.orbit();
  Gate& gate = orbit.gate;
  for (std::size_t i = 0; i < voyage_.n; ++i) {
    if (gate.invaders[i] && !voyage_.flight.is_zero(i)) return std::nullopt;
  }
  constexpr double kNeutralMultiplier = 1 + 1e-5;
  if (gate.multiplier > kNeutralMultiplier) {
    // Only on an invariant subspace can a trajectory stay while rounding would have grown this many times
    // over.
    constexpr double kFoldingsToLeave = 100;
    const double foldings =
        static_cast<double>(closed_returns_) / static_cast<double>(gate.lag) * std::log(gate.multiplier);
    const bool stays =
        (voyage_.flight.pinned() || foldings > kFoldingsToLeave) && passes_gate(voyage_, gate, returns_);
    return stays ? Ending(voyage_.arrive(orbit.attractor, gate.invaders, false)) : std::nullopt;
  }
  if (orbit.neutral) {
    if (orbit.attractor.continuum && drift_.has_run_off()) return voyage_.give_up(Stop::escaped);
    return passes_gate(voyage_, gate, returns_) ? Ending(voyage_.arrive(orbit.attractor, gate.invaders))
                                                : std::nullopt;
  }
  // A multiplier on the unit circle, away from 1, is the centre of tori. Only a start exactly on it ends
  // there.
  if (gate.multiplier > 2 - kNeutralMultiplier && !passes_gate(voyage_, gate, returns_)) return std::nullopt;
  gate.attractor = result::absorb(voyage_.atlas->attractors, orbit.attractor);
  const bool known = std::ranges::any_of(voyage_.atlas->gates, [&](const Gate& other) {
    return other.attractor == gate.attractor && other.section == section_ &&
           distance_to_gate(voyage_, other, gate.y) < kSameOrbit / 2;
  });
  if (!known) voyage_.atlas->gates.push_back(gate);
  return pass_gates();
}

Tracker::Ending Tracker::after_return() {
  constexpr double kClosed = 1e-3;
  // Only an unstable orbit is stayed on for long without a verdict.
  const std::size_t lag = next_shot_ > 0 ? returns_.settled_lag() : 0;
  closed_returns_ = lag != 0 && returns_.distance(0, lag) < kClosed ? closed_returns_ + 1 : 0;
  if (section_ && returns_.size() > 2 && drift_.has_shrunk(returns_.amplitude())) {
    if (Ending ending = claim_for_rest(rests_.end_spiral(returns_[0].loop))) return ending;
  }
  if (Ending ending = survey_.add(returns_, section_)) return ending;
  if (survey_.on_probation()) return std::nullopt;
  const Drift::Change change =
      survey_.moved_flight() ? Drift::Change::place : drift_.follow(returns_, section_);
  if (change == Drift::Change::place) resume_from_jump();
  if (change == Drift::Change::tolerance) returns_.keep_latest();
  return std::nullopt;
}

void Tracker::resume_from_jump() {
  survey_.reset();
  returns_.forget();
  loop_.reset(voyage_.flight.y());
  returns_.push(loop_);
  closed_returns_ = 0;
}

// One more loop shows who is on it, and who could invade it.
Task<Verdict> Tracker::end_heteroclinic() {
  const Extent loops = returns_.extent(3);
  const Flags fading = returns_.fading();
  OrbitMeter meter(voyage_, field_);
  integrate::Record record(voyage_.n);
  Values y(voyage_.flight.y().begin(), voyage_.flight.y().end());
  for (std::size_t i = 0; i < voyage_.n; ++i) y[i] = fading[i] ? voyage_.system.zero(i) : y[i];
  voyage_.flight.move_to(view(y));
  meter.begin(OrbitMeter::Growth::ignored, loops);
  integrate::Request request = next_request();
  request.steps = kInfinity;
  request.zone = nullptr;
  request.record = &record;
  const Stop stop = co_await voyage_.fly(request);
  if (integrate::is_final(stop)) co_return voyage_.give_up(stop);
  meter.add(record);

  result::Attractor found;
  found.outcome = Outcome::heteroclinic;
  found.states = meter.figures(0);
  for (std::size_t i = 0; i < voyage_.n; ++i) {
    result::StateFigures& state = found.states[i];
    if (!state.survives) continue;
    state.mean = result::kNoFigure;  // Time averages never settle on such a loop.
    if (voyage_.system.is_population(i))
      state.max = std::max(state.max, voyage_.system.to_state(i, loops.high[i]));
  }
  Flags invaders;
  meter.invasion(invaders);
  co_return voyage_.arrive(std::move(found), invaders);
}

}  // namespace ecosweep::classify
