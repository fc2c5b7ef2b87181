// What the tracker does each time that a trajectory returns.
#include "classify/tracker.hpp"

namespace ecosweep::classify {

// Just past the section, before the cost of landing on it.
Ending Tracker::cross() {
  const Section on = section().value_or(Section{});
  const std::optional<std::size_t> along = along_section(history_, on);
  if (!along) return std::nullopt;
  const double crossing = history_.from_own(*along, history_.trajectory.at_crossing(*along));
  if (crossings_ == 0) first_crossing_ = crossing;
  for (const TrappingInterval& interval : history_.known->intervals()) {
    if (interval.map != history_.map || interval.along != *along) continue;
    const Finding finding = rules::trapping_interval(interval, crossing);
    if (!history_.accepts(finding)) continue;
    return claim(history_.arrive(finding, interval.attractor, interval.invaders), *along, crossing,
                 interval.invaders);
  }
  return std::nullopt;
}

// In the plane, every crossing from this trajectory's first to `last` shares its verdict.
Verdict Tracker::claim(Verdict verdict, std::size_t along, double last, const Flags& invaders) {
  if (crossings_ == 0 || verdict.attractor < 0) return verdict;
  loops_.include(loop_);
  std::optional<TrappingInterval> wider = rules::widen_interval(
      history_, field_, {history_.map, along, first_crossing_, last, loops_, invaders, verdict.attractor});
  if (wider) history_.known->remember(std::move(*wider));
  return verdict;
}

Ending Tracker::claim_for_equilibrium(Ending verdict) {
  const std::optional<Section>& on = section();
  const Equilibrium* equilibrium =
      verdict && verdict->rule != Rule::steady_growth && crossings_ > 0 ? equilibria_.reached() : nullptr;
  if (equilibrium == nullptr || !verdict || !on || !equilibria_.is_focus_on(*equilibrium, *on))
    return verdict;
  const std::optional<std::size_t> along = along_section(history_, *on);
  if (!along) return verdict;
  return claim(*verdict, *along, history_.to_coordinate(*along, equilibrium->x[*along]),
               equilibrium->invaders);
}

void Tracker::choose_logarithms() {
  const integrate::Trajectory& trajectory = history_.trajectory;
  Flags lasting(history_.n);
  bool needed = !history_.map.logarithmic().empty();
  for (std::size_t i = 0; i < history_.n; ++i) {
    const double y = trajectory.y()[i];
    lasting[i] = history_.system.is_floored(i) && y > 0 && !trajectory.was_ever_lost(i);
    // However deep a trough, a perturbation must be carried through it.
    constexpr double kDeepTrough = 1e-30;
    needed = needed || (lasting[i] && (y < thresholds::limit_cycle::kRareAtReturn * loop_.high[i] ||
                                       trajectory.is_magnified(i) ||
                                       (loop_.low[i] > 0 && loop_.low[i] < kDeepTrough * loop_.high[i])));
  }
  if (!needed) return;
  ReturnMap map = history_.map;
  map.set_logarithmic(std::ranges::count(lasting, true) > 0 ? lasting : Flags{});
  if (map == history_.map) return;
  set_map(map);
  const std::optional<std::size_t> along = along_section(history_, section().value_or(Section{}));
  if (along) first_crossing_ = history_.position()[*along];
}

Ending Tracker::take_return() {
  history_.map.complete(history_.trajectory);
  if (history_.system.has_floors()) choose_logarithms();
  returns_.push(loop_);
  if (returns_.size() > 1) loop_time_ = std::max(0.9 * loop_time_, returns_[0].time - returns_[1].time);
  if (crossings_++ == 0) {
    loop_time_ = 0;
    loops_.reset(history_.position());
  } else {
    loops_.include(loop_);
  }
  if (crossings_ == 2) first_width_ = loop_.range(section().value_or(Section{}).state);
  loop_.reset(history_.position());
  nearing_.reset();
  if (history_.map.is_autonomous() && returns_.size() > 3 && aperiodic_.record() == nullptr) {
    if (const Finding finding = rules::nears_saddle_loop(returns_)) nearing_ = finding;
    steps_.clear();
  }
  // The tolerance follows the size of the loops, but not their every change.
  const double size = returns_.amplitude();
  if (returns_.size() > 1 && (2 * amplitude_ < size || amplitude_ > 2 * size)) amplitude_ = size;
  return try_known_cycles();
}

Ending Tracker::try_known_cycles() {
  for (const CyclePoint& cycle : history_.known->cycles()) {
    if (cycle.map != history_.map) continue;
    const Finding finding = rules::limit_cycle(history_, cycle, returns_);
    if (!history_.accepts(finding)) continue;
    const Verdict verdict = history_.arrive(finding, cycle.attractor, cycle.invaders);
    history_.known->served(history_.map);
    const std::optional<Section>& on = section();
    const std::optional<std::size_t> along =
        on && cycle.lag == 1 ? along_section(history_, *on) : std::nullopt;
    return along ? claim(verdict, *along, cycle.y[*along], cycle.invaders) : verdict;
  }
  return std::nullopt;
}

std::size_t Tracker::lag_to_shoot() const {
  std::size_t lag = crossings_ < next_shot_ || nearing_ ? 0 : returns_.settled_lag();
  if (lag == 0) return 0;
  // After a shot that ended nothing: the points of a longer period may lie close together.
  if (next_shot_ > 0) lag = returns_.closest_lag(lag);
  // Near a known orbit a shot would only find it again, unless the returns have settled beside it.
  constexpr double kNearCycle = 0.25;
  const double step = returns_.distance(0, lag);
  for (const CyclePoint& cycle : history_.known->cycles()) {
    if (cycle.map != history_.map || lag % cycle.lag != 0) continue;
    bool same_face = true;
    for (std::size_t i = 0; i < history_.n; ++i)
      same_face = same_face && cycle.vanished[i] == (history_.trajectory.is_zero(i) || returns_.fading()[i]);
    if (!same_face) continue;
    const double away = distance_to_cycle(history_, cycle, returns_[0].y);
    if (away < kNearCycle && step > 0.1 * (1 - cycle.multiplier) * away) return 0;
  }
  return lag;
}

Ending Tracker::take_shot(bool found) {
  const bool shot_before = std::exchange(next_shot_, crossings_ + crossings_ / 2 + 1) > 0;
  returns_.rule_out_fading(shooter_.invaders());
  // Jumps would carry it from torus to torus, and stop on the one that closes.
  if (shooter_.among_tori()) envelope_.pause(0);
  // Ordinary steps may be holding it on an orbit that finer ones do not have.
  if (shooter_.is_delicate() && (!found || shot_before))
    refinement_ = thresholds::limit_cycle::kDelicateRefinement;
  if (!found) return std::nullopt;
  Shooter::Orbit& orbit = shooter_.orbit();
  CyclePoint& cycle = orbit.cycle;
  for (std::size_t i = 0; i < history_.n; ++i) {
    if (cycle.invaders[i] && !history_.trajectory.is_zero(i)) return std::nullopt;
  }
  using thresholds::neutral_cycle::kGap;
  if (cycle.multiplier > 1 + kGap) {
    const Finding finding = rules::unstable_cycle(history_, cycle, returns_, closed_returns_);
    if (!history_.accepts(finding)) return std::nullopt;
    return history_.arrive(finding, orbit.attractor, cycle.invaders, false);
  }
  if (orbit.neutral) return take_neutral(orbit);
  // A multiplier on the unit circle, away from 1, is the centre of tori. Only a start exactly on it ends
  // there.
  if (cycle.multiplier > 1 - kGap && !history_.accepts(rules::limit_cycle(history_, cycle, returns_)))
    return std::nullopt;
  cycle.attractor = history_.known->add(orbit.attractor);
  const bool known = std::ranges::any_of(history_.known->cycles(), [&](const CyclePoint& other) {
    return other.attractor == cycle.attractor && other.map == cycle.map &&
           distance_to_cycle(history_, other, cycle.y) < thresholds::limit_cycle::kSameOrbit / 2;
  });
  if (!known) history_.known->remember(cycle);
  return try_known_cycles();
}

Ending Tracker::take_neutral(Shooter::Orbit& orbit) {
  const std::optional<Section>& on = section();
  if (orbit.attractor.continuum && envelope_.has_jumped()) {
    const Finding finding = rules::growing_oscillation(history_, envelope_, true);
    if (history_.accepts(finding)) return end_unbounded(finding);
  }
  const bool smooth_plane =
      on && history_.is_planar() && orbit.cycle.lag == 1 && !history_.system.has_kinks();
  const double change = smooth_plane ? returns_[0].loop.range(on->state) / first_width_ : 1;
  if (change < 1) {
    if (Ending ending = claim_for_equilibrium(equilibria_.end_spiral(returns_[0].loop, change, true)))
      return ending;
  }
  // An isolated cycle at its fold does draw loops in.
  const Finding finding = rules::neutral_cycle(history_, orbit.cycle, returns_, orbit.residual,
                                               orbit.attractor.continuum ? change : 1);
  if (!history_.accepts(finding)) return std::nullopt;
  return history_.arrive(finding, orbit.attractor, orbit.cycle.invaders);
}

Ending Tracker::after_return() {
  using thresholds::unstable_cycle::kClosed;
  if (nearing_) return std::nullopt;
  // Only an unstable orbit is stayed on for long without a verdict.
  const std::size_t lag = next_shot_ > 0 ? returns_.settled_lag() : 0;
  closed_returns_ = lag != 0 && returns_.distance(0, lag) < kClosed ? closed_returns_ + 1 : 0;
  if (history_.map.is_autonomous() && returns_.size() > 2 && envelope_.has_jumped()) {
    if (const Finding finding = rules::growing_oscillation(history_, envelope_, false))
      return end_unbounded(finding);
    const double shrinkage = returns_.amplitude() / envelope_.first_amplitude();
    if (Ending ending = claim_for_equilibrium(equilibria_.end_spiral(returns_[0].loop, shrinkage, false)))
      return ending;
  }
  if (Ending ending = aperiodic_.add(returns_)) return ending;
  if (aperiodic_.is_confirming()) return std::nullopt;
  const EnvelopeFollowing::Change change =
      aperiodic_.moved_trajectory() ? EnvelopeFollowing::Change::place : envelope_.follow(returns_);
  if (change == EnvelopeFollowing::Change::place) resume_from_jump();
  if (change == EnvelopeFollowing::Change::tolerance) returns_.keep_latest();
  return std::nullopt;
}

void Tracker::resume_from_jump() {
  aperiodic_.reset();
  returns_.forget();
  loop_.reset(history_.position());
  returns_.push(loop_);
  closed_returns_ = 0;
}

// One more loop shows who is on it, and who could invade it.
Task<Verdict> Tracker::end_heteroclinic(Finding finding) {
  const Extent loops = returns_.extent(3);
  const Flags fading = returns_.fading();
  OrbitMeter meter(history_, field_);
  integrate::Record record(history_.n);
  // The next loop past a saddle on no face might not come back, so the last is taken again.
  Values y = returns_[finding.rule() == Rule::saddle_loop ? 1 : 0].y;
  for (std::size_t i = 0; i < history_.n; ++i) y[i] = fading[i] ? history_.zero(i) : y[i];
  history_.move_to(y);
  meter.begin(OrbitMeter::Growth::ignored, loops);
  integrate::Request request = next_request();
  request.steps = kInfinity;
  request.zone = nullptr;
  request.largest_step = kInfinity;
  if (history_.map.is_autonomous()) request.until = kInfinity;
  request.record = &record;
  const Stop stop = co_await history_.advance(request);
  if (integrate::is_final(stop)) co_return give_up(stop);
  meter.add(record);

  result::Attractor found;
  found.outcome = Outcome::heteroclinic;
  found.states = meter.figures(0);
  for (std::size_t i = 0; i < history_.n; ++i) {
    result::StateFigures& state = found.states[i];
    if (!state.survives) continue;
    state.mean = result::kNoFigure;  // Time averages never settle on such a loop.
    if (history_.system.is_population(i))
      state.max = std::max(state.max, history_.to_state(i, loops.high[i]));
  }
  Flags invaders;
  meter.invasion(invaders);
  co_return history_.arrive(finding, std::move(found), invaders);
}

}  // namespace ecosweep::classify
