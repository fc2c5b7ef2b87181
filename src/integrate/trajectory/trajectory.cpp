#include "integrate/trajectory/trajectory.hpp"

#include <numbers>

namespace ecosweep::integrate {

bool Trajectory::launch(const ParameterPoint& parameter_point, std::span<const double> start) {
  // A state that starts at zero has no size yet, so it borrows this share of the largest, or of 1. A
  // population needs it for its first step only.
  constexpr double kBorrowedSize = 1e-9;
  constexpr double kBorrowedByPopulation = 1e-6;
  const System& system = at_.system;
  at_.parameter_point = &parameter_point;
  at_.record = nullptr;
  steps_ = turned_back_ = at_[Layout::time] = 0;
  stepping_ = held_ = false;
  switches_.landing.reset();
  double largest = 0;
  for (std::size_t i = 0; i < at_.n; ++i) {
    if (!std::isfinite(start[i]) || (system.is_population(i) && start[i] < 0)) return false;
    largest = std::max(largest, std::abs(start[i]));
  }
  for (std::size_t i = 0; i < at_.n; ++i) {
    at_.start[i] = start[i];
    at_[Layout::y + i] = system.to_coordinate(i, start[i]);
    if (Layout::has_size(system.coordinate(i)))
      at_[at_.layout.size + i] =
          start[i] != 0
              ? std::abs(start[i])
              : (system.is_floored(i) ? kBorrowedByPopulation : kBorrowedSize) * (largest > 0 ? largest : 1);
  }
  floors_.launch();
  switches_.now.pinned = true;
  count_held(switches_.enter_interval());
  controller_.launch();
  return true;
}

void Trajectory::request(const Request& request) {
  const Layout& layout = at_.layout;
  request_ = request;
  lands_ = false;
  at_[layout.inverse_tolerance] = 1 / request.tolerance;
  controller_.limit_step(request.largest_step);
  at_.record = request.record;
  if (request.record != nullptr) request.record->append(0, segment());
  if (!layout.watches) return;
  if (at_.system.has_floors()) std::ranges::fill(floors_.now.lowest, kInfinity);
  std::ranges::copy(y(), &at_[layout.low]);
  std::ranges::copy(y(), &at_[layout.high]);
  at_[layout.section_state] = request.section ? static_cast<double>(request.section->state) : -1;
  at_[layout.section_level] = request.section ? request.section->level : 0;
  at_[layout.section_direction] = request.section ? request.section->direction : 1;
  if (!layout.has_zone) return;
  if (request.zone != nullptr) {
    std::copy_n(request.zone, layout.count - layout.zone_centre, &at_[layout.zone_centre]);
  } else {
    at_[layout.zone_centre] = std::numeric_limits<double>::quiet_NaN();
  }
}

void Trajectory::request_landing() {
  lands_ = true;
  switches_.begin_landing({request_.section.value_or(Section{}).state, crossing_level_, true},
                          crossing_share_);
}

bool Trajectory::proceed() {
  if (std::exchange(stepping_, false) && !review()) return false;
  while (arm()) {
    if (!controller_.implicit) return stepping_ = true;
    controller_.stiff_stepper().run(segment(), at_.record);
    if (!review()) return false;
  }
  return false;
}

bool Trajectory::arm() {
  if (switches_.landing) {
    allowed_ = at_[Layout::steps_left] = 1;
    return true;
  }
  const auto max_steps = static_cast<double>(settings_.max_steps);
  for (;; ++steps_) {
    if (clock() >= switches_.now.next) count_held(switches_.enter_interval());
    if (clock() >= request_.until) return halt(floors_.has_underflowed() ? Stop::out_of_range : Stop::time);
    if (request_.steps <= 0) return halt(Stop::steps);
    const double time_left = std::min(settings_.max_time, kEndOfTime) - turned_back_;
    if (clock() >= time_left) return halt(Stop::max_time);
    if (steps_ >= max_steps) return halt(Stop::max_steps);
    at_[at_.layout.stop_time] = std::min({request_.until, switches_.now.next, time_left});
    if (!pinned()) break;
    switches_.wait(at_[at_.layout.stop_time]);
  }
  allowed_ = at_[Layout::steps_left] =
      std::min({request_.steps, controller_.next_check() - steps_, max_steps - steps_});
  if (at_.system.brief_switches().gaps > 0) {
    switches_.watch_step();
    allowed_ = 1;
  }
  return true;
}

bool Trajectory::review() {
  const System& system = at_.system;
  const double taken = allowed_ - at_[Layout::steps_left];
  steps_ += taken;
  request_.steps -= taken;
  (controller_.implicit ? work_.implicit_steps : work_.steps) += static_cast<std::uint64_t>(taken);
  const bool accepted = at_[Layout::last_step] > 0;
  const std::optional<Switches::Landing> landing = std::exchange(switches_.landing, std::nullopt);
  if (accepted) {
    if (!landing && system.brief_switches().gaps > 0 && switches_.takes_back_step()) return true;
    if (landing && !review_landing(*landing)) return false;
    for (std::size_t i = 0; system.has_floors() && i < at_.n; ++i) {
      if (!at_.rules.below_floor(segment(), i) || is_zero(i)) continue;
      if (system.is_quick() && floors_.may_be_lost(i)) return halt(Stop::out_of_range);
      const Floors::Fall fall = floors_.review(i, request_.tolerance);
      if (fall.loss != Loss::none) lose(i, fall.loss);
      if (!fall.landing) continue;
      switches_.begin_landing({i, at_.parameter_point->threshold(i)}, *fall.landing);
      return true;
    }
    if (system.has_floors() && at_.rules.above_ceiling(segment())) floors_.unmagnify();
    if (at_.rules.above_ceiling(segment())) return halt(Stop::escaped);
  }
  if (steps_ >= controller_.next_check() && !review_progress()) return false;
  if (accepted && at_.rules.crossed_section(segment())) return review_crossing();
  // With nothing else to end the segment early, the stepper saw the zone.
  const bool early = at_[Layout::steps_left] > 0 && clock() < at_[at_.layout.stop_time];
  if (request_.zone != nullptr && early && (!system.has_floors() || at_.rules.in_zone(segment())))
    return halt(Stop::zone);
  return true;
}

bool Trajectory::review_landing(const Switches::Landing& landing) {
  switches_.finish_landing(landing);
  if (!landing.on_section) {
    lose(landing.state, Loss::finite_time);
    return true;
  }
  at_[Layout::y + landing.state] = request_.section.value_or(Section{}).level;
  if (!controller_.implicit) at_.rules.slopes(segment(), y().data(), clock(), &at_[at_.layout.slope]);
  return halt(Stop::section);
}

bool Trajectory::review_crossing() {
  const Section section = request_.section.value_or(Section{});
  crossing_level_ = section.level;
  if (at_.system.is_angle(section.state)) {
    const double turn = 2 * std::numbers::pi * section.direction;
    crossing_level_ += turn * std::floor((y()[section.state] - section.level) / turn);
  }
  crossing_share_ = at_.last_step(section.state).crossing(crossing_level_);
  if (!lands_) return halt(Stop::section);
  request_landing();
  return true;
}

bool Trajectory::review_progress() {
  if (floors_.has_underflowed()) return halt(Stop::out_of_range);
  const Controller::Progress progress =
      controller_.check(steps_, request_.only_pauses ? kInfinity : request_.until);
  if (progress == Controller::Progress::moving) return true;
  const bool finite = controller_.has_finite_rates();
  bool mended = false;
  for (std::size_t i = 0; i < at_.n; ++i) {
    if (!collapses(i, finite)) continue;
    lose(i, Loss::finite_time);
    mended = true;
  }
  if (mended) controller_.choose_first_step();
  if (mended || (finite && controller_.loosen_at_zero())) return true;
  const Stop stop = controller_.cause_of_stall(finite);
  return (progress == Controller::Progress::only_the_clock && stop == Stop::step_collapsed) || halt(stop);
}

// After a stall. A ratio of vanishing populations ends as 0/0 when they underflow, and a loss per head can
// grow without bound.
bool Trajectory::collapses(std::size_t i, bool finite) const {
  constexpr double kVanishedLogarithm = -200;
  // It has fallen to this share of its start, and at its present rate would be gone in this share of the
  // time.
  constexpr double kNearlyGone = 1e-6;
  const System& system = at_.system;
  if (!system.is_population(i) || system.is_quick() || is_zero(i) || !(slope()[i] < 0)) return false;
  if (!finite && system.is_logarithm(i) && y()[i] < kVanishedLogarithm) return true;
  const double time_left = (system.is_logarithm(i) ? 1 : y()[i]) / -slope()[i];
  return system.to_state(i, y()[i]) < kNearlyGone * at_.start[i] && time_left < kNearlyGone * clock();
}

void Trajectory::lose(std::size_t i, Loss loss) {
  const bool floored = at_.system.is_floored(i);
  count_held(floored && loss == Loss::finite_time && at_.parameter_point->threshold(i) == 0);
  if (request_.first_loss) request_.steps = 0;
  floors_.lose(i, loss);
  // Parasites whose death goes with their number on each host die with the last host.
  for (std::size_t j = 0; j < at_.n; ++j) {
    if (at_.system.is_population(j) && slope()[j] == -kInfinity && !is_zero(j)) floors_.lose(j, loss);
  }
  if (!floored || controller_.implicit) return;
  // The steps may have shrunk to nothing on the way down.
  const double shrunk = at_[Layout::step];
  controller_.choose_first_step();
  at_[Layout::step] = std::min(std::max(at_[Layout::step], shrunk), at_[at_.layout.largest_step]);
}

void Trajectory::state(std::span<double> x) const {
  for (std::size_t i = 0; i < std::min(at_.n, x.size()); ++i)
    x[i] = pinned() ? at_.start[i] : at_.system.to_state(i, y()[i]);
}

void Trajectory::move_to(std::span<const double> y, std::span<const bool> logarithmic) {
  std::ranges::copy(y, &at_[Layout::y]);
  if (!logarithmic.empty()) floors_.set_logarithms(y, logarithmic);
  for (std::size_t i = 0; i < at_.n; ++i) floors_.lower_floor(i);
  switches_.now.pinned = false;
  at_.record = nullptr;
  at_.refresh_slope();
}

void Trajectory::turn_back_clock(double time) {
  turned_back_ += clock() - time;
  controller_.turn_back_clock(clock() - time);
  at_[Layout::time] = time;
  at_.record = nullptr;
  count_held(switches_.enter_interval());
}

void Trajectory::save(Saved& saved) const {
  saved.row = at_.row;
  saved.switches = switches_.now;
  saved.floors = floors_.now;
  saved.turned_back = turned_back_;
  saved.implicit = controller_.implicit;
}

void Trajectory::restore(const Saved& saved) {
  at_.row = saved.row;
  switches_.now = saved.switches;
  floors_.now = saved.floors;
  turned_back_ = saved.turned_back;
  controller_.implicit = saved.implicit;
  controller_.forget_progress();
}

}  // namespace ecosweep::integrate
