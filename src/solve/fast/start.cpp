#include "solve/fast/start.hpp"

namespace ecosweep::solve::fast {

using result::kNoFigure;
using result::Rule;

Start::Start(Workspace& workspace, EquilibriumFinder& finder)
    : work_(workspace),
      finder_(finder),
      slots_(work_.slots),
      x_(work_.n),
      peak_(work_.n),
      at_search_(work_.n),
      returns_(work_.n) {
  waiting_row.resize(slots_.of_path);
}

void Start::launch(Point& point, double tolerance) {
  const Row row(waiting_row.data());
  const bool is_forced = work_.kernels.is_forced;
  point_ = &point;
  surroundings = &point.surroundings;
  tolerance_ = tolerance;
  earlier_time_ = time_of_look_ = 0;
  steps_ = steps_of_look_ = steps_of_search_ = steps_of_return_ = 0;
  sink_distance_ = HUGE_VAL;
  still_ = 0;
  returns_off_sets_ = 0;
  set_ = kNone;
  next_divergence_test_ = kWaitForChaos;
  met_unstable_ = false;
  patience_ = kFirstPatience;
  sections_tried_ = 0;
  ending_.has_looped = is_forced;
  ending_.has_two_paces = false;
  depth_.reset();
  approach_.reset();
  next_search_ =
      point.attractors.empty() ? kFirstSearch : kFirstSearchPerState * static_cast<double>(work_.n);
  next_trial_ = point.steps_before_implicit;
  is_stiff_ = point.explicit_step > 0 && std::ranges::count(initial_condition(), 0) == 0;
  explicit_step_ = point.explicit_step;
  credit_ = kMostCredit;

  row[Slots::time] = row[Slots::rebound] = 0;
  row[Slots::until] = is_forced ? point.parameters.forcing_period() : HUGE_VAL;
  row[Slots::steps_left] =
      std::min(next_search_, work_.kernels.has_returns ? kStepsBetweenLooks : kFirstSearch);
  row[Slots::inverse_tolerance] = 1 / tolerance;
  row[Slots::slowest] = kLargestState;
  constexpr double kLeastStart = 1e-100;
  double least = 1, largest = 0;
  for (std::size_t i = 0; i < work_.n; ++i) {
    const double x = at_search_[i] = x_[i] = row[slots_.low + i] = row[slots_.high + i] = row[Slots::x + i];
    const bool may_be_zero = !work_.system.is_logarithm(i);
    // A state that begins at zero has no size yet.
    const double size = peak_[i] = x == 0 ? 1 / kRangeOfSingle : std::abs(x);
    row[slots_.slope + i] = 0;
    row[slots_.weight + i] = 0.5 / size;
    if (slots_.has_scales) row[slots_.scale + i] = 0.1 * size;
    if (x != 0 || !may_be_zero) least = std::min(least, work_.system.is_population(i) ? x : size);
    largest += size;
  }
  if (is_forced && point.sections.empty()) {
    point.section = 0;
    point.sections.push_back({kNone, 0, {}});
  }
  adopt_section(row, point.section);
  if (!(least > kLeastStart && largest < kLargestState && row[Slots::until] > 0)) {
    pass_on(Doubt::of_start);
    return;
  }
  if (work_.kernels.has_volterra) {
    if (!work_.kernels.has_returns && point.equilibria.empty()) finder_.find(point, x_, peak_);
    if (point.surroundings.zones.empty() && !test_sinks(row)) return;
  }
  if (point.first_step == 0) choose_first_step(row);
  row[Slots::step] = 0;
  row[Slots::memory] = point.first_step;
  if (is_stiff_) {
    work_.refresh_slopes(point, row);
    row[Slots::step] = point.first_step;
  }
  is_single_ = !is_stiff_ && point.fits_single && tolerance >= kFinestInSingle &&
               least > 1 / kRangeOfSingle && largest < kRangeOfSingle;
  work_.pool({is_stiff_, false, is_single_}).submit(*this);
}

// A small rate says nothing of how fast things can change, so the step goes by the terms that cancel in it.
void Start::choose_first_step(Row row) {
  work_.place_field(*point_, row);
  work_.field.measure();
  double pace = 1 / kRangeOfSingle;
  for (std::size_t i = 0; i < work_.n; ++i) {
    if (x_[i] != 0)
      pace = std::max(pace, work_.field.magnitude(i) / (work_.system.is_logarithm(i) ? 1 : std::abs(x_[i])));
  }
  point_->first_step = 1 / pace;
  point_->fits_single = point_->fits_single && Kernels::fits_single(pace);
}

void Start::park(Row row) {
  for (std::size_t slot = 0; slot < slots_.of_path; ++slot) waiting_row[slot] = row[slot];
}

bool Start::suits_single(Row row) const {
  if (is_stiff_ || !point_->fits_single || row[Slots::inverse_tolerance] * kFinestInSingle > 1 ||
      steps_ - steps_of_return_ > kMostStepsInSingle || !Kernels::fits_single(row[Slots::step]) ||
      work_.has_few_paths())
    return false;
  // One that has left for a deep trough comes back only if its last loop had none.
  const std::size_t slot = is_single_ ? Slots::x : slots_.low;
  for (std::size_t i = 0; i < work_.n; ++i) {
    const double least = work_.system.is_population(i) ? row[slot + i] : peak_[i];
    if (!(peak_[i] < kRangeOfSingle) || !(least > 1 / kRangeOfSingle)) return false;
  }
  return true;
}

void Start::resume() {
  const Row row(waiting_row.data());
  is_single_ = suits_single(row);
  if (work_.kernels.is_forced) row[Slots::until] = point_->parameters.forcing_period();
  work_.pool({is_stiff_, false, is_single_}).submit(*this);
}

bool Start::change_pools(Row row) {
  park(row);
  if (is_single_) work_.refresh_slopes(*point_, Row(waiting_row.data()));
  resume();
  return false;
}

bool Start::attend(Row row, int zone, std::uint64_t steps) {
  steps_ += steps;
  if (zone != kNoZone) {
    return end(row, point_->attractor_of_zone[static_cast<std::size_t>(zone)], Rule::stable_equilibrium,
               {"capture zones that hold it", 1, 0, kNoFigure});
  }
  if (!work_.kernels.is_forced) earlier_time_ += std::exchange(row[Slots::time], 0);
  const bool has_returned = row[slots_.event] != Slots::kNothing;
  const bool may_be_single = has_returned && !is_single_ && suits_single(row);
  if (has_returned && !on_return(row)) return false;
  if (row[Slots::steps_left] <= 0 && !look(row)) return false;
  return is_single_ == ((is_single_ || may_be_single) && suits_single(row)) || change_pools(row);
}

bool Start::end(Row row, int attractor, Rule rule, const result::Tested& tested) {
  ending_.doubt = Doubt::none;
  ending_.attractor = attractor;
  ending_.rule = rule;
  ending_.tested = tested;
  ending_.time = earlier_time_ + row[Slots::time];
  ending_.steps = steps_;
  ending_.rebound = row[Slots::rebound];
  if (steps_ > work_.settings.max_steps || !(ending_.time <= work_.settings.max_time) ||
      (ending_.rebound > kReboundOfRounding && tolerance_ <= work_.settings.tolerance))
    return pass_on(Doubt::of_path);
  for (std::size_t i = 0; i < work_.n; ++i) x_[i] = row[Slots::x + i];
  ending_.has_forgotten = set_ != kNone;
  if (set_ != kNone && rule != Rule::chaos && rule != Rule::transient_chaos)
    point_->chaotic_sets[static_cast<std::size_t>(set_)].exits.push_back(attractor);
  if (returns_.count() > 0) {
    if (rule != Rule::stable_equilibrium) point_->section = section_;
    if (work_.kernels.is_planar && (returns_.count() > 1 || rule != Rule::trapping_interval)) {
      close_window(row);
      claim(attractor);
    }
  }
  work_.ended.push_back(this);
  return false;
}

bool Start::pass_on(Doubt doubt) {
  ending_.doubt = doubt;
  work_.ended.push_back(this);
  return false;
}

void Start::set_tolerance(Row row, double finest_distance) const {
  row[Slots::inverse_tolerance] =
      1 / std::min(tolerance_, std::max(kToleranceOfDistance * finest_distance, kFinestTolerance));
}

// Takes the range since the last call into the peaks, and begins another.
void Start::close_window(Row row) {
  for (std::size_t i = 0; i < work_.n; ++i) {
    const double low = row[slots_.low + i], high = row[slots_.high + i];
    peak_[i] = std::max({peak_[i], high, -low});
    if (returns_.count() > 0) {
      low_[i] = std::min(low_[i], low);
      high_[i] = std::max(high_[i], high);
    }
    row[slots_.low + i] = row[slots_.high + i] = row[Slots::x + i];
  }
}

}  // namespace ecosweep::solve::fast
