#include "integrate/methods/step_rules.hpp"

#include "integrate/methods/step_control.hpp"

namespace ecosweep::integrate {
namespace {

// `Value` is const where the segment is only read.
template <class Value>
struct SegmentInMemory {
  using Number = double;
  Value* first;

  [[nodiscard]] double load(std::size_t slot) const { return first[slot]; }
  void store(std::size_t slot, double value) const { first[slot] = value; }
  static double number(double value) { return value; }
  static double power(double base, double exponent) { return std::pow(base, exponent); }
  static double report(double ended) { return ended; }
};
using Reading = StepControl<SegmentInMemory<const double>>;
using Writing = StepControl<SegmentInMemory<double>>;

}  // namespace

bool in_ellipsoid(const System& system, const double* x, const double* centre, const double* shape) {
  return ellipsoid_distance(
             system, 0.0, [&](std::size_t i) { return x[i] - centre[i]; },
             [&](std::size_t k) { return shape[k]; }) < 1;
}

StepRules::StepRules(const System& system, const Layout& layout)
    : system_(system), layout_(layout), n_(system.size()), xt_(n_ + 1) {}

void StepRules::set_state(const double* y, double time) {
  for (std::size_t i = 0; i < n_; ++i) xt_[i] = system_.to_state(i, y[i]);
  xt_[n_] = time;
}

void StepRules::hold(const double* segment, double* slopes) const {
  for (std::size_t i = 0; i < n_; ++i) {
    const double y = segment[Layout::y + i];
    if (y == -kInfinity || (system_.is_floored(i) && y <= 0 && slopes[i] < 0)) slopes[i] = 0;
  }
}

void StepRules::slopes(const double* segment, const double* y, double time, double* out) {
  set_state(y, time);
  system_.rates(xt_.data(), segment + layout_.coefficients, out);
  hold(segment, out);
}

void StepRules::jacobian(const double* segment, double* slopes, double* out) {
  const double* y = segment + Layout::y;
  set_state(y, segment[Layout::time]);
  linearisation_.resize(system_.linearisation_size());
  system_.linearise(xt_.data(), segment + layout_.coefficients, linearisation_.data());
  std::copy_n(linearisation_.begin(), n_, slopes);
  hold(segment, slopes);
  for (std::size_t column = 0; column <= n_; ++column) {
    double stretch = column < n_ && system_.is_logarithm(column) ? xt_[column] : 1;
    // However fast an absent population would grow or die, it limits no step.
    if (column < n_ && system_.is_floored(column) && y[column] == 0 && slopes[column] == 0) stretch = 0;
    for (std::size_t row = 0; row < n_; ++row) {
      const double entry = linearisation_[(column + 1) * n_ + row] * stretch;
      const bool stays = system_.is_population(row) && y[row] == system_.zero(row) && slopes[row] == 0 &&
                         linearisation_[row] != 0;
      out[column * n_ + row] = stays || !std::isfinite(entry) ? 0 : entry;
    }
  }
}

double StepRules::scale(const double* segment, std::size_t i, double new_y) const {
  return Reading(system_, layout_, {segment}).scale(i, segment[Layout::y + i], new_y);
}

bool StepRules::conclude(double* segment, const double* new_y, const double* new_slope, const double* error,
                         int order, Record* record) {
  const Writing control(system_, layout_, {segment});
  const double* y = segment + Layout::y;
  const double wanted = segment[Layout::step];
  const Writing::Length length = control.cut(wanted);
  double squared = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    const double share = error[i] / control.scale(i, y[i], new_y[i]) * segment[layout_.inverse_tolerance];
    squared +=
        (std::isfinite(new_slope[i]) ? share * share : kInfinity) + control.turn_error(i, y[i], new_y[i]);
  }
  const bool accepted = squared <= 1;
  const double ended =
      control.conclude(accepted ? 1 : 0, control.next_step(squared, order, wanted, length), length,
                       accepted && is_in_zone(segment, new_y) ? 1 : 0, [&](std::size_t i) {
                         return Writing::Ends{y[i], segment[layout_.slope + i], new_y[i], new_slope[i]};
                       });
  if (accepted && record != nullptr) record->append(length.step, segment);
  return ended != 0;
}

bool StepRules::crossed_section(const double* segment) const {
  if (!layout_.watches || segment[layout_.section_state] < 0) return false;
  const auto i = static_cast<std::size_t>(segment[layout_.section_state]);
  return Reading(system_, layout_, {segment})
             .crosses_section(i, segment[layout_.previous_y + i], segment[Layout::y + i]) != 0;
}

bool StepRules::below_floor(const double* segment, std::size_t i) const {
  if (!system_.has_floor(i)) return false;
  const Reading::Ends ends{segment[layout_.previous_y + i], segment[layout_.previous_slope + i],
                           segment[Layout::y + i], segment[layout_.slope + i]};
  return Reading(system_, layout_, {segment}).falls_below_floor(i, ends, segment[Layout::last_step]) != 0;
}

bool StepRules::above_ceiling(const double* segment) const {
  for (std::size_t i = 0; layout_.watches && i < n_; ++i) {
    if (Reading(system_, layout_, {segment}).is_above_ceiling(i, segment[Layout::y + i]) != 0) return true;
  }
  return false;
}

bool StepRules::is_in_zone(const double* segment, const double* y) {
  if (!layout_.has_zone || std::isnan(segment[layout_.zone_centre])) return false;
  set_state(y, 0);
  return in_ellipsoid(system_, xt_.data(), segment + layout_.zone_centre, segment + layout_.zone_shape);
}

}  // namespace ecosweep::integrate
