// Launching a trajectory, and arming and reviewing its segments.
#include "integrate/trajectory/trajectory.hpp"

#include <numbers>

namespace ecosweep::integrate {
namespace {

// A state has escaped at this many times its start, or one if that is more. No boom of a real model comes
// near it, and powers of it up to the eighth still fit a double.
constexpr double kEscapeFactor = 1e36;
// Keeps the clock finite when nothing limits the step.
constexpr double kEndOfTime = 1e250;
// A state that starts at zero has no size yet, so it borrows this share of the largest.
constexpr double kBorrowedSize = 1e-9;

}  // namespace

Trajectory::Trajectory(const System& system, const Layout& layout, const sweep::Settings& settings)
    : system_(system),
      layout_(layout),
      settings_(settings),
      n_(system.size()),
      rules_(system, layout),
      start_(n_),
      checked_y_(n_),
      xt_(n_ + 2),
      rates_(n_) {
  now_.segment.resize(layout.count);
  now_.losses.resize(n_);
  now_.magnified.resize(n_);
}

bool Trajectory::launch(const ParameterPoint& parameter_point, std::span<const double> start) {
  parameter_point_ = &parameter_point;
  steps_ = checked_time_ = now_.turned_back = slot(Layout::time) = 0;
  next_check_ = check_interval_ = kStepsBetweenChecks;
  checked_steps_ = 0;
  now_.implicit = stepping_ = held_ = false;
  landing_.reset();
  request_.record = nullptr;
  double largest = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    if (!std::isfinite(start[i]) || (system_.is_population(i) && start[i] < 0)) return false;
    largest = std::max(largest, std::abs(start[i]));
  }
  for (std::size_t i = 0; i < n_; ++i) {
    start_[i] = xt_[i] = start[i];
    checked_y_[i] = slot(Layout::y + i) = system_.to_coordinate(i, start[i]);
    now_.losses[i] = Loss::none;
    if (Layout::has_size(system_.coordinate(i)))
      slot(layout_.size + i) = start[i] != 0 ? std::abs(start[i]) : kBorrowedSize * largest;
    if (system_.has_floor(i)) lower_floor(i);
    now_.magnified[i] = 0;
    if (layout_.watches) set_ceiling(i);
  }
  now_.pinned = true;
  enter_interval();
  choose_first_step();
  return true;
}

void Trajectory::set_ceiling(std::size_t i) {
  double ceiling = settings_.until ? kLargestScale : kEscapeFactor * std::max(std::abs(start_[i]), 1.0);
  if (now_.magnified[i] > 0) ceiling = 1 / kMagnification;
  // Most starts are modest, and a logarithm for each would be felt.
  const bool usual = system_.is_logarithm(i) && !settings_.until && start_[i] < 1e3;
  slot(layout_.ceiling + i) = usual ? std::log(kEscapeFactor) : system_.to_coordinate(i, ceiling);
}

void Trajectory::enter_interval() {
  double* coefficients = &slot(0) + layout_.coefficients;
  if (system_.depends_on_time()) {
    now_.next_switch = parameter_point_->next_switch(clock());
    system_.coefficients(parameter_point_->parameters().data(), parameter_point_->time_after(clock()),
                         coefficients);
  } else {
    std::copy_n(parameter_point_->settled_coefficients(), system_.coefficient_count(), coefficients);
  }
  now_.pinned = now_.pinned && starts_at_equilibrium();
  refresh_slope();
}

void Trajectory::refresh_slope() {
  rules_.slopes(segment(), segment() + Layout::y, clock(), segment() + layout_.slope);
  if (request_.record != nullptr) request_.record->append(0, segment());
}

// Logarithms, reciprocals and fused products spoil an exact zero, and a start on an unstable point would
// drift off it.
bool Trajectory::starts_at_equilibrium() {
  std::ranges::copy(start_, xt_.begin());
  xt_[n_ + 1] = system_.depends_on_time() ? parameter_point_->time_after(clock()) : 0;
  const double period = parameter_point_->forcing_period();
  const double span = std::min(now_.next_switch - clock(), period > 0 ? period : settings_.until.value_or(1));
  constexpr int kTimesTried = 16;
  for (int k = 0; k < (system_.time_use().outside_switches ? kTimesTried : 1); ++k) {
    xt_[n_] = clock() + span * std::fmod(k * std::numbers::phi, 1.0);
    system_.typed_rates(xt_.data(), parameter_point_->parameters().data(), rates_.data());
    for (std::size_t i = 0; i < n_; ++i) {
      const bool at_zero = system_.is_population(i) && start_[i] == 0;
      if (at_zero && rates_[i] < 0 && !std::exchange(held_, true)) ++work_.held;
      if (rates_[i] != 0 && !(at_zero && (rates_[i] < 0 || !system_.is_floored(i)))) return false;
    }
  }
  return true;
}

void Trajectory::choose_first_step() {
  constexpr double kFirstChange = 0.1;
  double fastest = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    if (y()[i] != 0 || system_.is_logarithm(i))
      fastest = std::max(fastest, std::abs(slope()[i]) / rules_.scale(segment(), i, y()[i]));
  }
  double step = fastest > 0 ? kFirstChange / fastest : 1e-6;
  // The rates may be small only by the chance of the season.
  if (parameter_point_->forcing_period() > 0)
    step = std::min(step, kFirstChange * parameter_point_->forcing_period());
  slot(Layout::step) = std::clamp(step, kSmallestScale, kEndOfTime);
}

void Trajectory::request(const Request& request) {
  request_ = request;
  lands_ = false;
  slot(layout_.inverse_tolerance) = 1 / request.tolerance;
  // A brief season must not fall between the stages of a step.
  constexpr double kStepsInForcingPeriod = 8;
  const bool seasonal = parameter_point_->forcing_period() > 0 && system_.time_use().outside_switches;
  slot(layout_.largest_step) =
      std::min({request.largest_step, kEndOfTime,
                seasonal ? parameter_point_->forcing_period() / kStepsInForcingPeriod : kInfinity});
  slot(Layout::step) = std::min(slot(Layout::step), slot(layout_.largest_step));
  if (request.record != nullptr) request.record->append(0, segment());
  if (!layout_.watches) return;
  std::ranges::copy(y(), &slot(layout_.low));
  std::ranges::copy(y(), &slot(layout_.high));
  slot(layout_.section_state) = request.section ? static_cast<double>(request.section->state) : -1;
  slot(layout_.section_level) = request.section ? request.section->level : 0;
  slot(layout_.section_direction) = request.section ? request.section->direction : 1;
  if (!layout_.has_zone) return;
  if (request.zone != nullptr) {
    std::copy_n(request.zone, layout_.count - layout_.zone_centre, &slot(layout_.zone_centre));
  } else {
    slot(layout_.zone_centre) = std::numeric_limits<double>::quiet_NaN();
  }
}

void Trajectory::request_landing() {
  lands_ = true;
  rewind(request_.section.value_or(Section{}).state, crossing_level_, crossing_share_, true);
}

bool Trajectory::proceed() {
  if (std::exchange(stepping_, false) && !review()) return false;
  while (arm()) {
    if (!now_.implicit) return stepping_ = true;
    stiff_stepper().run(segment(), request_.record);
    if (!review()) return false;
  }
  return false;
}

bool Trajectory::arm() {
  if (landing_) {
    allowed_ = slot(Layout::steps_left) = 1;
    return true;
  }
  for (;;) {
    if (clock() >= now_.next_switch) enter_interval();
    if (clock() >= request_.until) return halt(has_underflowed() ? Stop::out_of_range : Stop::time);
    if (request_.steps <= 0) return halt(Stop::steps);
    const double time_left = std::min(settings_.max_time, kEndOfTime) - now_.turned_back;
    if (clock() >= time_left) return halt(Stop::max_time);
    if (steps_ >= static_cast<double>(settings_.max_steps)) return halt(Stop::max_steps);
    slot(layout_.stop_time) = std::min({request_.until, now_.next_switch, time_left});
    if (!now_.pinned) break;
    wait_pinned(slot(layout_.stop_time));
  }
  allowed_ = slot(Layout::steps_left) =
      std::min({request_.steps, next_check_ - steps_, static_cast<double>(settings_.max_steps) - steps_});
  return true;
}

void Trajectory::wait_pinned(double until) {
  constexpr int kRecordedNodes = 64;  // Enough to follow the Jacobian through a season.
  const double step = (until - clock()) / kRecordedNodes;
  std::fill_n(&slot(layout_.slope), n_, 0);
  for (int k = 0; request_.record != nullptr && k < kRecordedNodes; ++k) {
    slot(Layout::time) += step;
    request_.record->append(step, segment());
  }
  slot(Layout::time) = until;
  ++steps_;
}

bool Trajectory::review() {
  const double taken = allowed_ - slot(Layout::steps_left);
  steps_ += taken;
  request_.steps -= taken;
  (now_.implicit ? work_.implicit_steps : work_.steps) += static_cast<std::uint64_t>(taken);
  const bool accepted = slot(Layout::last_step) > 0;
  if (landing_) {
    if (accepted && !finish_landing()) return false;
    landing_.reset();
  }
  if (accepted) {
    for (std::size_t i = 0; system_.has_floors() && i < n_; ++i) {
      if (!rules_.below_floor(segment(), i) || is_zero(i)) continue;
      if (system_.is_quick() && may_be_lost(i)) return halt(Stop::out_of_range);
      if (!review_floor(i)) return true;
    }
    if (system_.has_floors() && rules_.above_ceiling(segment())) unmagnify();
    if (rules_.above_ceiling(segment())) return halt(Stop::escaped);
  }
  if (steps_ >= next_check_ && !review_health()) return false;
  if (accepted && rules_.crossed_section(segment())) {
    const Section section = request_.section.value_or(Section{});
    const std::size_t i = section.state;
    crossing_level_ = section.level;
    if (system_.is_angle(i)) {
      const double turn = 2 * std::numbers::pi * section.direction;
      crossing_level_ += turn * std::floor((y()[i] - section.level) / turn);
    }
    crossing_share_ = last_step(i).crossing(crossing_level_);
    if (!lands_) return halt(Stop::section);
    request_landing();
    return true;
  }
  // With nothing else to end the segment early, the stepper saw the zone.
  const bool early = slot(Layout::steps_left) > 0 && clock() < slot(layout_.stop_time);
  if (request_.zone != nullptr && early && (!system_.has_floors() || rules_.in_zone(segment())))
    return halt(Stop::zone);
  return true;
}

numerics::Hermite Trajectory::last_step(std::size_t i) const {
  return {now_.segment[Layout::last_step], part(layout_.previous_y)[i], part(layout_.previous_slope)[i],
          y()[i], slope()[i]};
}

double Trajectory::at_crossing(std::size_t i) const { return last_step(i)(crossing_share_); }

void Trajectory::state(std::span<double> x) const {
  for (std::size_t i = 0; i < std::min(n_, x.size()); ++i)
    x[i] = now_.pinned ? start_[i] : system_.to_state(i, y()[i]);
}

void Trajectory::move_to(std::span<const double> y) {
  for (std::size_t i = 0; i < n_; ++i) {
    slot(Layout::y + i) = y[i];
    if (system_.has_floor(i)) lower_floor(i);
  }
  now_.pinned = false;
  request_.record = nullptr;
  refresh_slope();
}

void Trajectory::turn_back_clock(double time) {
  now_.turned_back += clock() - time;
  checked_time_ -= clock() - time;
  slot(Layout::time) = time;
  request_.record = nullptr;
  enter_interval();
}

StiffStepper& Trajectory::stiff_stepper() {
  if (!stiff_stepper_) stiff_stepper_ = std::make_unique<StiffStepper>(system_, layout_);
  return *stiff_stepper_;
}

}  // namespace ecosweep::integrate
