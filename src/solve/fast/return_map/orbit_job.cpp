#include "solve/fast/return_map/orbit_job.hpp"

#include "classify/figures.hpp"
#include "numerics/hermite.hpp"

namespace ecosweep::solve::fast {

void OrbitJob::launch(const Course& course, const Values& x, const Values& perturbation) {
  const Slots& slots = work_.slots;
  course_ = course;
  surroundings = &course.point->surroundings;
  elapsed_ = 0;
  std::ranges::fill(waiting_row, 0);
  const Row row(waiting_row.data());
  row[Slots::step] = course.first_step;
  row[Slots::until] = work_.kernels.is_forced ? course.point->parameters.forcing_period() : HUGE_VAL;
  row[Slots::steps_left] = course.most_steps;
  row[Slots::inverse_tolerance] = 1 / course.tolerance;
  row[Slots::memory] = 1;
  row[Slots::slowest] = HUGE_VAL;
  for (std::size_t i = 0; i < work_.n; ++i) {
    row[Slots::x + i] = row[slots.low + i] = row[slots.high + i] = x[i];
    row[slots.weight + i] = contains(course.absent, i) ? 0 : 1;
    if (slots.has_scales) row[slots.scale + i] = 0.1 * section().unit[i];
  }
  set_perturbation(row, perturbation);
  work_.set_section(row, &section());
  row[Slots::side] = 0;
  work_.refresh_slopes(*course.point, row);
  work_.field.linearise();
  for (std::size_t i = 0; i < work_.n; ++i) row[slots.divergence] += work_.field.coordinate_derivative(i, i);
  work_.pool({course.is_stiff, true}).submit(*this);
}

bool OrbitJob::attend(Row row, int /*zone*/, std::uint64_t /*steps*/) {
  const Slots& slots = work_.slots;
  if (row[slots.event] == Slots::kCrossing) {
    const auto k = static_cast<std::size_t>(section().state);
    const double step = row[slots.trial_step];
    const numerics::Hermite path(step, row[Slots::x + k], row[slots.slope + k], row[slots.trial_x + k],
                                 row[slots.trial_slope + k]);
    row[Slots::until] = row[Slots::time] + step * path.crossing(section().level);
    row[Slots::level] = HUGE_VAL;
    if (row[Slots::until] > row[Slots::time]) return true;
  } else if (row[slots.event] != Slots::kArrival) {
    on_lost();
    return false;
  }
  if (!work_.kernels.is_forced) land(row);
  elapsed_ += std::exchange(row[Slots::time], 0);
  row[Slots::steps_left] = course_.most_steps;
  for (std::size_t i = 0; i < work_.n; ++i) {
    // The interpolated low of a steep decline can be negative, so this tests the state itself too.
    constexpr double kLeastState = 1e-280;
    if (!work_.system.is_population(i) ||
        std::min(std::abs(row[slots.low + i]), row[Slots::x + i]) > kLeastState)
      continue;
    on_lost();
    return false;
  }
  return on_return(row);
}

// What the interpolation left to go is so short that a straight line will do.
void OrbitJob::land(Row row) {
  const Slots& slots = work_.slots;
  const auto k = static_cast<std::size_t>(section().state);
  const double rest = (section().level - row[Slots::x + k]) / row[slots.slope + k];
  for (std::size_t i = 0; i < work_.n; ++i) {
    row[slots.integral + i] += rest * row[Slots::x + i];
    row[Slots::x + i] += rest * row[slots.slope + i];
  }
  row[slots.divergence_integral] += rest * row[slots.divergence];
  row[Slots::time] += rest;
  row[Slots::until] = HUGE_VAL;
  row[Slots::level] = section().level;
  row[Slots::side] = 0;
  if (!course_.is_stiff) work_.refresh_slopes(*course_.point, row);
}

Values OrbitJob::perturbation(Row row) const {
  const Slots& slots = work_.slots;
  const auto k = static_cast<std::size_t>(section().state);
  const double delay = work_.kernels.is_forced ? 0 : row[slots.tangent + k] / row[slots.slope + k];
  Values values(work_.n);
  for (std::size_t i = 0; i < work_.n; ++i) {
    const double unit = work_.system.is_population(i) ? row[Slots::x + i] : section().unit[i];
    if (!contains(course_.absent, i))
      values[i] = (row[slots.tangent + i] - delay * row[slots.slope + i]) / unit;
  }
  return values;
}

void OrbitJob::set_perturbation(Row row, const Values& perturbation) const {
  for (std::size_t i = 0; i < work_.n; ++i) {
    row[work_.slots.tangent + i] =
        perturbation[i] * (work_.system.is_population(i) ? row[Slots::x + i] : section().unit[i]);
  }
}

std::vector<result::StateFigures> OrbitJob::figures(Row row, double share) const {
  std::vector<result::StateFigures> states(work_.n);
  for (std::size_t i = 0; i < work_.n; ++i) {
    const result::StateFigures measured{row[work_.slots.low + i], row[work_.slots.integral + i] / elapsed_,
                                        row[work_.slots.high + i], row[Slots::x + i]};
    states[i] = classify::orbit_figures(work_.system, i, measured, share, section().unit[i]);
    if (contains(course_.absent, i)) states[i] = {0, 0, 0, 0, 0, false};
  }
  return states;
}

}  // namespace ecosweep::solve::fast
