// The course of a trajectory: segments, checkpoints between them, and the choice of a section.
#include "classify/tracker.hpp"

namespace ecosweep::classify {
namespace {

// Steps to the first checkpoint. With attractors already known, the stepper itself is likely to see the end.
constexpr double kFirstWindow = 16;
constexpr double kFirstWindowIfKnown = 48;
// Windows grow, so that one of them covers any period, and checkpoints cost a bounded share of the work.
constexpr double kWindowGrowth = 1.5;
// Implicit steps grow so fast that a window of them could carry a slow approach past its end, or the clock to
// overflow. So a window also ends when the time has grown by this factor.
constexpr double kLongestWindowInTime = 8;
// Past a saddle, a loop may take several times as long as the last.
constexpr double kLoopsToHaveLeft = 8;
// Nearly every trajectory has ended by then, and should not pay for a rule that few need.
constexpr double kStepsBeforeTroughs = 20000;
// The merit of a rotating angle, which makes the best section of all.
constexpr double kLargestSwing = 1e300;

}  // namespace

void Tracker::visit(const integrate::ParameterPoint& parameter_point, KnownAttractors& known) {
  history_.parameter_point = &parameter_point;
  history_.known = &known;
  field_.settle(parameter_point);
  const double period = parameter_point.forcing_period();
  const double origin = period > 0 ? period * std::ceil(parameter_point.settling_time() / period) : 0;
  const bool forced = period > 0 && is_forced(origin);
  history_.map = forced ? ReturnMap::stroboscopic(origin, period) : ReturnMap();
  settled_ = forced ? origin : parameter_point.settling_time();
  field_.settle(parameter_point);
}

// Compares the rates between every two switches of a period, at states of many sizes.
bool Tracker::is_forced(double origin) {
  constexpr int kPhases = 16;
  const integrate::ParameterPoint& parameter_point = *history_.parameter_point;
  const double end = origin + parameter_point.forcing_period();
  for (const double size : {1.0, 1e-3, 1e3, 1e-9, 1e9}) {
    Values first;
    for (double from = origin; from < end; from = parameter_point.next_switch(from)) {
      const double length = std::min(parameter_point.next_switch(from), end) - from;
      for (int phase = 1; phase <= kPhases; ++phase) {
        for (std::size_t i = 0; i < history_.n; ++i)
          field_[i] = size * (0.3 + std::fmod(static_cast<double>(i + 1) * std::numbers::phi, 1.0));
        field_.set_time(from + length * std::fmod(phase * std::numbers::phi, 1.0), from + length / 2);
        field_.evaluate();
        for (std::size_t i = 0; i < history_.n; ++i) {
          if (first.size() == i) first.push_back(field_.rate(i));
          if (first[i] != field_.rate(i)) return true;
        }
      }
    }
  }
  return false;
}

void Tracker::begin() {
  const integrate::Trajectory& trajectory = history_.trajectory;
  window_time_ = 0;
  equilibria_.reset();
  envelope_.reset();
  begin_window(true);
  const std::optional<Section>& last = history_.known->last_section();
  set_map(!history_.map.is_autonomous() ? history_.map : last ? ReturnMap(*last) : ReturnMap());
  centred_ = section().has_value();
  has_lost_ = false;
  searches_ = !history_.known->has_captures();
  window_steps_ = searches_ ? kFirstWindow : kFirstWindowIfKnown;
  next_checkpoint_ = trajectory.steps() + window_steps_;
  amplitude_ = refinement_ = 1;
  troughs_.reset();
}

void Tracker::begin_window(bool course_too) {
  window_start_ = history_.position();
  window_.reset(window_start_);
  if (!course_too) return;
  course_start_ = window_start_;
  course_.reset(course_start_);
}

void Tracker::set_map(const ReturnMap& map) {
  envelope_.take_back();
  const bool same_coordinates = map.logarithmic() == history_.map.logarithmic();
  history_.set_map(map);
  if (!same_coordinates) begin_window(true);
  nearing_.reset();
  crossings_ = crossings_at_checkpoint_ = next_shot_ = closed_returns_ = 0;
  loop_.reset(history_.position());
  returns_.reset();
  envelope_.restart();
  aperiodic_.reset();
}

void Tracker::set_section(const Section& section) {
  ReturnMap map(section);
  map.set_logarithmic(history_.map.logarithmic());
  set_map(map);
}

integrate::Request Tracker::next_request() {
  integrate::Request request;
  request.tolerance = std::max(
      std::min(history_.base_tolerance * amplitude_ * refinement_, envelope_.tolerance()), kFinestTolerance);
  request.record = aperiodic_.record();
  if (nearing_) {
    request.tolerance = kFinestTolerance;

    request.record = &steps_;
  }
  history_.map.aim(request);
  if (history_.map.is_autonomous()) {
    request.steps = next_checkpoint_ - history_.trajectory.steps();
    if (window_time_ > 0) request.until = kLongestWindowInTime * window_time_;
    request.only_pauses = true;
    request.first_loss = !has_lost_;
    request.zone = equilibria_.zone();
    request.largest_step = equilibria_.largest_step();
  }
  return request;
}

Task<Verdict> Tracker::follow(std::uint64_t start_index, std::span<const double> start) {
  integrate::Trajectory& trajectory = history_.trajectory;

  if (!trajectory.launch(*history_.parameter_point, start)) co_return Verdict{Rule::bad_start};
  history_.begin(start_index);

  const bool forced = !history_.map.is_autonomous();
  if (settled_ > 0) {
    integrate::Request request;
    request.until = settled_;
    request.tolerance = history_.base_tolerance;
    const Stop stop = co_await history_.advance(request);
    history_.note_extremes();
    if (stop != Stop::time) co_return give_up(stop);
  }
  if (trajectory.pinned() && !forced) co_return equilibria_.end_pinned();

  begin();
  for (Ending ending;;) {
    if (ending) ending = conclude(*ending);
    if (ending) co_return *ending;
    Stop stop = co_await history_.advance(next_request());
    const Extent& extremes = history_.note_extremes();
    window_.include(extremes);
    course_.include(extremes);
    loop_.include(extremes);
    if (nearing_) {
      const Finding finding = rules::saddle_loop(history_, *nearing_, returns_, steps_);
      if (history_.accepts(finding)) ending = co_await end_heteroclinic(finding);
      if (trajectory.elapsed() - returns_[0].time > kLoopsToHaveLeft * loop_time_) nearing_.reset();
    }
    if (!ending && trajectory.steps() > kStepsBeforeTroughs) ending = watch_troughs(extremes);
    if (ending) continue;
    if (stop == Stop::section) {
      ending = cross();
      if (ending) continue;
      stop = co_await history_.land();
    }
    // An end away from the loops that jumps were following may depend on the loops that they skipped.
    if (envelope_.has_jumped() && leaves_loops(stop) && envelope_.take_back()) {
      resume_from_jump();
    } else if (stop == Stop::zone) {
      ending = claim_for_equilibrium(equilibria_.end_watched());
    } else if (stop == Stop::steps || (stop == Stop::time && !forced)) {
      ending = checkpoint(stop == Stop::time);
    } else if (integrate::is_final(stop)) {
      const bool may_be_equilibrium = !forced && stop != Stop::escaped;
      ending = may_be_equilibrium ? search() : std::nullopt;
      if (!ending) ending = give_up(stop);
    } else {
      ending = take_return();
      if (!ending && returns_.size() > 2 && returns_.deep_loops() > 0) {
        const Finding finding = rules::heteroclinic_loop(history_, returns_);
        if (history_.accepts(finding)) ending = co_await end_heteroclinic(finding);
      }
      if (const std::size_t lag = ending ? 0 : lag_to_shoot()) {
        const bool found = co_await shooter_.shoot(returns_, lag);
        ending = take_shot(found);
      }
      if (!ending) ending = after_return();
    }
  }
}

// Returns nothing if a population that was removed could invade the end, so that the trajectory must go on
// with it.
Ending Tracker::conclude(const Verdict& verdict) {
  if (verdict.rule == Rule::step_collapsed && history_.undo_removal()) {
    begin();
    return std::nullopt;
  }
  aperiodic_.witness(verdict);
  return verdict;
}

Ending Tracker::watch_troughs(const Extent& extremes) {
  const std::optional<std::size_t> returned = troughs_.add(history_, extremes);
  if (!returned) return std::nullopt;
  const Finding finding = rules::heteroclinic_loop(history_, troughs_, *returned);
  if (!history_.accepts(finding)) return std::nullopt;
  result::Attractor found;
  found.outcome = Outcome::heteroclinic;
  found.states.resize(history_.n);
  bool on_face = false;
  for (std::size_t i = 0; i < history_.n; ++i) {
    if (!history_.system.is_population(i)) continue;
    on_face = on_face || history_.peak[i] == history_.zero(i);
    const bool lost =
        history_.trajectory.is_zero(i) ||
        (history_.system.is_logarithm(i) && troughs_[i].common_at < troughs_[*returned].earlier_time);
    if (lost) found.states[i] = {0, 0, 0, 0, 0, false};
    if (!lost && troughs_[i].count > 0) found.states[i].min = 0;
  }
  return history_.arrive(finding, std::move(found), {}, !on_face);
}

Ending Tracker::search() {
  if (window_time_ > 0) {
    const Finding finding = rules::steady_growth(history_, field_, window_start_, window_time_);
    if (finding && !equilibria_.finds_end()) return end_unbounded(finding);
  }
  return equilibria_.search(window_, window_start_);
}

Verdict Tracker::give_up(Stop stop) {
  if (stop == Stop::escaped) return end_unbounded(rules::escape(history_));
  return {result::rule_of(trouble_of(stop))};
}

Verdict Tracker::end_unbounded(const Finding& finding) {
  const integrate::Trajectory& trajectory = history_.trajectory;
  result::Attractor found;
  found.outcome = Outcome::unbounded;
  found.states.resize(history_.n);
  bool on_face = false;
  for (std::size_t i = 0; i < history_.n; ++i) {
    on_face = on_face || (history_.system.is_population(i) && history_.peak[i] == history_.zero(i));
    const bool fades =
        history_.is_rare(i, history_.from_own(i, trajectory.y()[i]), thresholds::escape::kVanishingShare) &&
        trajectory.slope()[i] < 0;
    if (trajectory.is_zero(i) || fades) found.states[i] = {0, 0, 0, result::kNoFigure, 0, false};
  }
  return history_.arrive(finding, std::move(found), {}, !on_face);
}

bool Tracker::leaves_loops(Stop stop) const {
  const std::optional<Section>& on = section();
  if (!on || stop == Stop::section || returns_.size() == 0) return false;
  // The trajectory has been away from the section for much longer than a loop took.
  return history_.trajectory.elapsed() - returns_[0].time > 2 * loop_time_ ||
         (stop == Stop::zone && !equilibria_.watches_focus_on(*on));
}

Ending Tracker::checkpoint(bool by_time) {
  if (!by_time &&
      history_.trajectory.steps() < next_checkpoint_) {  // A population was lost, and the end is often near.
    constexpr double kStepsAfterLoss = 4;
    has_lost_ = true;
    if (!equilibria_.watch_another()) {
      searches_ = true;
      next_checkpoint_ = history_.trajectory.steps() + kStepsAfterLoss;
    }
    return std::nullopt;
  }
  if (Ending ending = claim_for_equilibrium(equilibria_.capture())) return ending;
  if (by_time) {
    if (Ending ending = claim_for_equilibrium(search())) return ending;
    begin_window(false);
    window_time_ = history_.trajectory.elapsed();
    return std::nullopt;
  }
  if (std::exchange(searches_, true)) {
    if (Ending ending = claim_for_equilibrium(search())) return ending;
    if (!nearing_) choose_section();
    // A small movement must not drown in the error. Between returns, their loops say how small it is.
    constexpr double kLeastAmplitude = 1e-4;
    if (crossings_ == crossings_at_checkpoint_)
      amplitude_ = std::clamp(10 * history_.amplitude(course_), kLeastAmplitude, 1.0);
    begin_window(true);
    crossings_at_checkpoint_ = crossings_;
  }
  window_time_ = history_.trajectory.elapsed();
  window_steps_ = std::ceil(window_steps_ * kWindowGrowth);
  next_checkpoint_ = history_.trajectory.steps() + window_steps_;
  return std::nullopt;
}

void Tracker::choose_section() {
  const integrate::System& system = history_.system;
  const Values y = history_.position();
  const auto swing = [&](std::size_t i) {
    const bool turned = course_.high[i] > std::max(y[i], course_start_[i]) &&
                        course_.low[i] < std::min(y[i], course_start_[i]);
    const double range = course_.range(i) / history_.unit(i, course_);
    if (history_.trajectory.is_magnified(i)) return 0.0;
    if (system.is_angle(i) && range > kTurn) return kLargestSwing;
    return std::isfinite(range) && (turned || course_.range(i) > 3 * std::abs(y[i] - course_start_[i]))
               ? range
               : 0;
  };
  // A rare population may swing widely on its way out, so it counts for less.
  const auto merit = [&](std::size_t i) {
    const bool fades = history_.is_rare(i, course_.high[i], kFadingShare);
    return fades ? 1e-3 * std::min(swing(i), 1.0) : swing(i);
  };
  std::size_t best = 0;
  for (std::size_t i = 1; i < history_.n; ++i) best = merit(i) > merit(best) ? i : best;
  const bool swings = swing(best) > 100 * history_.base_tolerance * amplitude_;

  // A section through a focus cuts every loop of a spiral, however small.
  if (const Equilibrium* focus = centred_ ? nullptr : equilibria_.focus()) {
    Section through{best, system.to_coordinate(best, focus->x[best]), 1};
    const double level = history_.to_coordinate(best, focus->x[best]);
    const bool inside = swings && level > course_.low[best] && level < course_.high[best];
    if (!inside && !section() && std::isfinite(through.level) && along_section(history_, through)) {
      set_section(through);
      centred_ = true;
      return;
    }
    if (inside && swing(best) < kLargestSwing) {
      set_section(through);
      centred_ = true;
      return;
    }
  }
  if (!swings) return;
  const bool serves = section() && crossings_ > crossings_at_checkpoint_ &&
                      course_.range(section()->state) / history_.unit(section()->state, course_) >
                          0.05 * std::min(merit(best), 1.0);
  if (serves) return;
  const bool rotates = swing(best) == kLargestSwing;
  double middle = rotates ? 0 : (course_.low[best] + course_.high[best]) / 2;
  // The stepper must see the level, so it may not lie among the sizes that are magnified.
  constexpr double kDeepestLevel = 10;
  if (history_.map.is_logarithmic(best))
    middle = std::exp(std::max(middle, course_.high[best] - kDeepestLevel));
  set_section({best, system.is_angle(best) ? wrap_angle(middle) : middle,
               rotates && y[best] < course_start_[best] ? -1.0 : 1.0});
  centred_ = false;
}

}  // namespace ecosweep::classify
