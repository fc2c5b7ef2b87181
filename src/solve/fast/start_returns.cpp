// What a start does at each return to its section.
#include "numerics/hermite.hpp"
#include "solve/fast/return_map/envelope_jump.hpp"
#include "solve/fast/return_map/intervals.hpp"
#include "solve/fast/return_map/transient_chaos.hpp"
#include "solve/fast/start.hpp"

namespace ecosweep::solve::fast {

bool Start::on_return(Row row) {
  if (!work_.kernels.has_returns) return pass_on(Doubt::of_point);
  note_return(row);
  ending_.has_two_paces = ending_.has_two_paces || is_stiff_;
  for (std::size_t i = 0; i < work_.n; ++i) {
    if (!std::isfinite(returns_.y(0)[i])) return pass_on(Doubt::of_start);
  }
  if (work_.kernels.is_planar) {
    const double crossing = returns_.y(0)[1 - point_->sections[static_cast<std::size_t>(section_)].state];
    if (returns_.count() == 1 && jumps_ == 0) first_crossing_ = crossing;
    if (const Interval* interval = find_interval(*point_, section_, crossing, tolerance_))
      return end(row, interval->attractor, result::Rule::trapping_interval,
                 {"crossing", crossing, interval->from, interval->to});
  }
  if (tolerance_ > kLoopingTolerance) {
    tolerance_ = kLoopingTolerance;
    row[Slots::inverse_tolerance] = std::max(row[Slots::inverse_tolerance], 1 / tolerance_);
  }
  if (!test_fixed_points(row, 0) || !test_chaotic_sets(row)) return false;
  if (on_set_ < kReturnsToJoin &&
      ++returns_off_sets_ > (work_.kernels.is_planar ? kMostPlanarReturns : kMostReturns))
    return pass_on(Doubt::of_point);
  return returns_.count() < next_scan_ || scan(row);
}

void Start::note_return(Row row) {
  Section& section = point_->sections[static_cast<std::size_t>(section_)];
  const std::size_t n = work_.n;
  if (work_.kernels.is_forced) {
    for (std::size_t i = 0; i < n; ++i) x_[i] = row[Slots::x + i];
    earlier_time_ += std::exchange(row[Slots::time], 0);
  } else {
    const double step = row[slots_.trial_step];
    const auto is_curved = [&](std::size_t i) { return is_stiff_ && work_.system.is_population(i); };
    const auto path = [&](std::size_t i) {
      const double from = row[Slots::x + i], to = row[slots_.trial_x + i];
      const double first = row[slots_.slope + i], last = row[slots_.trial_slope + i];
      return is_curved(i) ? numerics::Hermite(step, 0, first / from, std::log(to / from), last / to)
                          : numerics::Hermite(step, from, first, to, last);
    };
    const auto k = static_cast<std::size_t>(section.state);
    const double share =
        path(k).crossing(is_curved(k) ? std::log(section.level / row[Slots::x + k]) : section.level);
    for (std::size_t i = 0; i < n; ++i) {
      x_[i] = i == k ? section.level
                     : (is_curved(i) ? row[Slots::x + i] * std::exp(path(i)(share)) : path(i)(share));
      row[Slots::x + i] = row[slots_.trial_x + i];
      row[slots_.slope + i] = row[slots_.trial_slope + i];
    }
    row[Slots::time] += step;
    row[Slots::side] = 0;
  }

  if (returns_.count() == 0) {
    if (jumps_ == 0) low_ = high_ = x_;
    next_scan_ = 2;
    closing_until_ = 0;
    if (jumps_ == 0) repeat_wanted_ = kRepeatToShoot;
    on_set_ = 0;
  } else {
    ending_.has_looped = true;
  }
  Returns::Note note{.size = work_.kernels.is_forced ? 1.0 : 0.0};
  for (std::size_t i = 0; i < n; ++i) {
    const double low = row[slots_.low + i], high = row[slots_.high + i];
    if (section.unit.size() == i) section.unit.push_back(std::max({peak_[i], high, -low}));
    if (work_.system.is_population(i) && high < kRareShare * peak_[i]) {
      note.rare |= only(i);
    } else {
      note.size = std::max(
          note.size, std::min((high - low) / (work_.system.is_population(i) ? high : section.unit[i]), 1.0));
    }
  }
  close_window(row);
  double* y = returns_.add(note);
  for (std::size_t i = 0; i < n; ++i)
    y[i] = static_cast<int>(i) == section.state ? 0 : coordinate(work_.system, section, i, x_[i]) + depth_[i];
  steps_per_loop_ = static_cast<double>(steps_ - std::exchange(steps_of_return_, steps_));
}

bool Start::test_fixed_points(Row row, std::size_t age) {
  for (std::size_t index = 0; index < point_->fixed_points.size(); ++index) {
    FixedPoint& fixed = point_->fixed_points[index];
    if (fixed.section != section_) continue;
    const Returns::Approach approach = returns_.approach(age, fixed, static_cast<int>(index));
    if (approach.is_captured && age < fixed.lag)
      return end(row, fixed.attractor,
                 fixed.is_focus ? result::Rule::shrinking_spiral : result::Rule::limit_cycle,
                 approach.tested);
    if (!approach.is_closing) continue;
    closing_until_ = returns_.count() - age + 2 * fixed.lag;
    if (kToleranceOfDistance * approach.finest * row[Slots::inverse_tolerance] < 1)
      set_tolerance(row, approach.finest);
  }
  return true;
}

bool Start::test_chaotic_sets(Row row) {
  constexpr int kStray = 6;  // How many returns near the sample make up for one that is not.
  std::vector<ChaoticSet>& sets = point_->chaotic_sets;
  const auto is_near = [&](const ChaoticSet& set) {
    return set.section == section_ && (set.absent & ~returns_.note(0).rare) == 0 &&
           set.is_near(returns_.y(0));
  };
  if (on_set_ <= 0) {
    const auto near = std::ranges::find_if(sets, is_near);
    if (near == sets.end()) return true;
    joining_ = static_cast<std::size_t>(near - sets.begin());
  }
  ChaoticSet& set = sets[joining_];
  const bool stays = is_near(set);
  on_set_ = stays ? std::min(on_set_ + 1, 2 * kReturnsToJoin) : std::max(on_set_ - kStray, 0);
  if (!stays || on_set_ < kReturnsToJoin) return true;

  set_ = static_cast<int>(joining_);
  if (const int exit = only_exit(*point_, set); exit != kNone) {
    return end(row, exit, result::Rule::transient_chaos,
               {"starts that left the set", static_cast<double>(set.exits.size()), kExitsToFollow - 1,
                result::kNoFigure});
  }
  const bool has_rival = std::ranges::any_of(
      point_->attractors, [](const result::Attractor& other) { return other.outcome != Outcome::chaos; });
  // The error of a loose step can keep a trajectory out of a narrow window.
  tolerance_ =
      holds_cycle(*point_, set) ? work_.fine_tolerance : std::min(work_.loose_tolerance, kLoopingTolerance);
  const double needed =
      std::min(kConfirmingReturns, kConfirmingGrowth / set.growth) * (has_rival ? kLongerWithRival : 1);
  if (static_cast<double>(++set.served) <= needed || returns_.count() < closing_until_) return true;
  if (!set.exits.empty()) return true;
  // A trajectory that is settling on a cycle among the returns is not on the set.
  constexpr double kSettled = 1e-3;
  if (returns_.find_repeat(0).distance < kSettled * returns_.size(kLongestLag)) return true;
  set.is_confirmed = true;
  return end(row, result::absorb(point_->attractors, set.figures), result::Rule::chaos,
             {"returns on the set", static_cast<double>(set.served), needed, result::kNoFigure});
}

bool Start::is_worth_shooting(const Returns::Repeat& repeat, double size) const {
  if (!(repeat.distance < repeat_wanted_ * size) || returns_.count() < closing_until_) return false;
  // Outside the plane a stiff loop is shot in explicit steps, which is too dear to try on a spiral into a
  // sink.
  constexpr double kCloserIfDear = 0.02;
  if (is_stiff_ && !work_.kernels.is_planar && !point_->attractors.empty() &&
      !(repeat.distance < kCloserIfDear * repeat_wanted_ * size))
    return false;
  if (repeat.distance < kSameOrbit * size || 2 * repeat.lag >= returns_.count())
    return repeat.distance < 10 * kSameOrbit * size;
  const double ratio = returns_.displacement(0, repeat.lag) / returns_.displacement(repeat.lag, repeat.lag);
  // Along a line the displacements form a geometric series, whose sum is the way still to go.
  constexpr double kWayToGo = 0.15;
  return returns_.is_drifting(repeat.lag) ? repeat.distance * ratio < kWayToGo * size * (1 - ratio)
                                          : ratio < 1;
}

bool Start::may_be_chaos(const Returns::Repeat& repeat, double size) const {
  const std::size_t count = returns_.count();
  if (!integrate::PoolKernel::has_tangent(work_.system) || count < next_divergence_test_ ||
      count < closing_until_ || on_set_ > 0)
    return false;
  // Chaos in narrow bands nearly repeats, around cycles that repel.
  if (repeat.distance < kRepeatToShoot * size && !met_unstable_ && count < 16 * kWaitForChaos) return false;
  // Where a cycle is known, long transients are commoner than chaos.
  if (!point_->fixed_points.empty() && count < 2 * kWaitForChaos && work_.kernels.is_forced) return false;
  constexpr std::size_t kSpan = kWaitForChaos / 4;
  if (returns_.has_trend(kSpan)) return false;
  const std::size_t lag = repeat.lag <= kSpan ? repeat.lag : 1;
  double lately = 0, earlier = 0;
  for (std::size_t age = 0; age < kSpan; ++age) {
    lately = std::max(lately, returns_.displacement(age, lag));
    earlier = std::max(earlier, returns_.displacement(age + 2 * kSpan, lag));
  }
  return lately > 0.8 * earlier;  // Else the returns are still closing in on something.
}

// Populations that have been rare for long, and lower of late than before.
StateSet Start::long_fading() const {
  constexpr std::size_t kSpan = kWaitForChaos / 2;
  StateSet fading = returns_.note(0).rare;
  for (std::size_t age = 0; age < kSpan; ++age) fading &= returns_.note(age).rare;
  for (std::size_t i = 0; i < work_.n; ++i) {
    if (returns_.y(0)[i] > returns_.y(kSpan)[i] - 1) fading &= ~only(i);
  }
  return fading;
}

// Looks for a repeat among the returns, and failing that for chaos.
bool Start::scan(Row row) {
  constexpr std::size_t kLongestWait = 32;
  const std::size_t count = returns_.count();
  next_scan_ = count + 1 + std::min(count / 8, kLongestWait);
  const double size = returns_.size(kLongestWait);
  const Returns::Repeat repeat = returns_.find_repeat(repeat_wanted_ * size);
  if (count >= closing_until_) set_tolerance(row, std::max(repeat.distance, 1e-7 * size));

  const bool shoots = is_worth_shooting(repeat, size);
  constexpr double kRecovery = 1.1;
  repeat_wanted_ = std::min(kRecovery * repeat_wanted_, kRepeatToShoot);
  if (!shoots && on_set_ == 0 && !depth_.any() && jumps_ < kMostJumps && !is_closing_fast()) {
    if (const auto change = envelope_jump(returns_, work_.n, repeat.lag, !point_->is_contested)) {
      jump(row, *change, repeat.lag);
      return true;
    }
  }
  if (!shoots && !may_be_chaos(repeat, size)) return true;

  if (try_known_section(row)) return true;
  Request asked = request(row, shoots ? repeat.fading : long_fading());
  for (std::size_t i = 0; i < work_.n; ++i) {
    // Compartments that dwindle together have no growth of their own to measure.
    if (contains(asked.fading, i) ? work_.system.is_floored(i) : depth_[i] < 0)
      return pass_on(Doubt::of_point);
  }
  park(row);
  // What another start is measuring may serve this one too.
  if (point_->is_measuring) {
    point_->waiting.push_back(this);
    next_divergence_test_ = std::max(next_divergence_test_, returns_.count() + kReturnsToJoin);
    return false;
  }
  point_->is_measuring = true;
  if (shoots) {
    asked.lag = repeat.lag;
    asked.size = returns_.size(repeat.lag);
    repeat_tried_ = repeat.distance / size;
    if (!shooting_) shooting_ = std::make_unique<Shooting>(work_);
    shooting_->begin(asked, [this](Finding finding) { after_shooting(finding); });
  } else {
    if (!divergence_test_) divergence_test_ = std::make_unique<DivergenceTest>(work_);
    divergence_test_->begin(asked, [this](Finding finding) { after_divergence_test(finding); });
  }
  return false;
}

// A fixed point that draws strongly needs no help, and a spiral round it is no line.
bool Start::is_closing_fast() const {
  constexpr double kStrong = 0.98;
  return std::ranges::any_of(point_->fixed_points, [&](const FixedPoint& fixed) {
    const auto is_near = [&](std::size_t i) {
      return std::abs(returns_.y(0)[i] - fixed.y[i]) < kReachOfCycle * fixed.size;
    };
    return fixed.section == section_ && fixed.absent == 0 && fixed.contraction < kStrong &&
           std::ranges::all_of(fixed.free, is_near);
  });
}

void Start::jump(Row row, const Values& change, std::size_t lag) {
  const Section& section = point_->sections[static_cast<std::size_t>(section_)];
  for (std::size_t i = 0; i < work_.n; ++i) {
    row[Slots::x + i] =
        work_.system.is_population(i) ? x_[i] * std::exp(change[i]) : x_[i] + change[i] * section.unit[i];
  }
  work_.refresh_slopes(*point_, row);
  returns_.clear_for_jump(lag);
  ++jumps_;
}

// What this start would measure may be known already, on another section that it crosses.
bool Start::try_known_section(Row row) {
  const auto serves = [&](int index) {
    if (index >= 64 || (sections_tried_ >> index & 1U) != 0) return false;
    const Section& section = point_->sections[static_cast<std::size_t>(index)];
    const auto k = static_cast<std::size_t>(section.state);
    if (!(low_[k] < section.level && section.level < high_[k]) || contains(returns_.note(0).rare, k))
      return false;
    adopt_section(row, index);
    return true;
  };
  return std::ranges::any_of(point_->chaotic_sets, serves, &ChaoticSet::section) ||
         std::ranges::any_of(point_->fixed_points, [&](const FixedPoint& fixed) {
           return !fixed.is_focus && serves(fixed.section);
         });
}

Request Start::request(Row row, StateSet fading) {
  return {.point = point_,
          .section = section_,
          .x = x_,
          .fading = fading,
          .patience = patience_,
          .step = row[Slots::step],
          .steps_per_loop = steps_per_loop_,
          .is_stiff = is_stiff_};
}

void Start::end_measurement() {
  point_->is_measuring = false;
  for (Start* start : point_->waiting) start->go_on();
  point_->waiting.clear();
}

// Its latest returns may have reached a cycle that was found while it waited.
void Start::go_on() {
  const Row row(waiting_row.data());
  const std::size_t lag = point_->fixed_points.empty() ? 0 : point_->fixed_points.back().lag;
  for (std::size_t age = std::min(returns_.count(), 3 * lag); age-- > 0;) {
    if (!test_fixed_points(row, age)) return;
  }
  resume();
}

void Start::after_shooting(Finding finding) {
  end_measurement();
  met_unstable_ = met_unstable_ || finding == Finding::unstable;
  constexpr double kClosestRepeat = 1e-6;
  repeat_wanted_ = std::max(kCloserAfterFailure * std::min(repeat_wanted_, repeat_tried_), kClosestRepeat);
  if (finding == Finding::doubt) {
    pass_on(Doubt::of_point);
    return;
  }
  go_on();
}

// The test has moved the trajectory on, and it goes on from there.
void Start::after_divergence_test(Finding finding) {
  const Row row(waiting_row.data());
  end_measurement();
  if (finding == Finding::doubt) {
    pass_on(Doubt::of_point);
    return;
  }
  earlier_time_ += divergence_test_->duration();
  returns_off_sets_ += patience_;
  for (std::size_t i = 0; i < work_.n; ++i) row[Slots::x + i] = divergence_test_->x()[i];
  work_.refresh_slopes(*point_, row);
  row[Slots::side] = 0;
  returns_.clear();
  if (finding != Finding::found) {
    patience_ *= 2;
    // It may be in a periodic window, which the error of loose steps would close.
    tolerance_ = work_.fine_tolerance;
    set_tolerance(row, HUGE_VAL);
  }
  next_divergence_test_ = patience_;
  resume();
}

// Extends the interval of the attractor, from its own crossing to this start's first.
void Start::claim(int attractor) {
  if (point_->is_contested && tolerance_ > work_.settings.tolerance) return;
  const auto along = static_cast<std::size_t>(1 - point_->sections[static_cast<std::size_t>(section_)].state);
  double last = returns_.y(0)[along];
  for (const FixedPoint& fixed : point_->fixed_points) {
    if (fixed.section == section_ && fixed.attractor == attractor) last = fixed.y[along];
  }
  // The attractor draws from both sides, so that end may reach past it by the error of a crossing.
  const double margin =
      std::copysign(std::min(kErrorOfCrossing * work_.loose_tolerance, kSameOrbit * 10 * returns_.size(1)),
                    last - first_crossing_);
  claim_interval(work_, *point_, {section_, attractor, first_crossing_, last + margin}, low_, high_);
}

}  // namespace ecosweep::solve::fast
