#include "integrate/methods/step_rules.hpp"

#include <numbers>

namespace ecosweep::integrate {

bool in_ellipsoid(const System& system, const double* x, const double* centre, const double* shape) {
  double distance = 0;
  for (std::size_t row = 0; row < system.size() && distance < 1; ++row) {
    double sum = 0;
    for (std::size_t column = row; column < system.size(); ++column) {
      const double offset = x[column] - centre[column];
      sum += *shape++ * (system.is_angle(column) ? std::remainder(offset, 2 * std::numbers::pi) : offset);
    }
    distance += sum * sum;
  }
  return distance < 1;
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
  const double y = segment[Layout::y + i];
  const double larger = std::max({std::abs(y), std::abs(new_y), kSmallestScale});
  switch (system_.coordinate(i)) {
    case Coordinate::logarithm:
      return std::clamp(std::min(std::abs(y), std::abs(new_y)) / kLargeLogarithm, 1.0, kLargestScale);
    case Coordinate::floored:
      return y <= 0 ? std::max(larger, kShareOfSize * segment[layout_.size + i]) : larger;
    case Coordinate::real:
      return std::max(larger, kShareOfSize * segment[layout_.size + i]);
    case Coordinate::proportional:
      return larger;
    default:
      return 1;
  }
}

bool StepRules::conclude(double* segment, const double* new_y, const double* new_slope, const double* error,
                         int order, Record* record) {
  const double wanted = segment[Layout::step];
  const double step = step_size(segment);
  const bool arrives = segment[layout_.stop_time] - segment[Layout::time] <= wanted;
  double squared = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    const double share = error[i] / scale(segment, i, new_y[i]) * segment[layout_.inverse_tolerance];
    squared += std::isfinite(new_slope[i]) ? share * share : kInfinity;
    if (system_.is_angle(i) && layout_.watches)
      squared += std::pow((new_y[i] - segment[Layout::y + i]) / kLargestTurn, 8);
  }
  const bool accepted = squared <= 1;
  const double factor = std::isnan(squared) ? kLeastStepFactor
                                            : std::clamp(kStepSafety * std::pow(squared, -0.5 / order),
                                                         kLeastStepFactor, kMostStepFactor);
  segment[Layout::step] = std::min(accepted && arrives ? std::max(wanted, step * factor) : step * factor,
                                   segment[layout_.largest_step]);
  segment[Layout::last_step] = accepted ? step : 0;
  const bool spent = --segment[Layout::steps_left] <= 0;
  if (!accepted) return spent;
  segment[Layout::time] = arrives ? segment[layout_.stop_time] : segment[Layout::time] + step;
  commit(segment, new_y, new_slope);
  if (record != nullptr) record->append(step, segment);
  return spent || arrives || has_event(segment);
}

void StepRules::commit(double* segment, const double* new_y, const double* new_slope) const {
  for (std::size_t i = 0; i < n_; ++i) {
    if (layout_.rewinds) {
      segment[layout_.previous_y + i] = segment[Layout::y + i];
      segment[layout_.previous_slope + i] = segment[layout_.slope + i];
    }
    if (layout_.watches) {
      segment[layout_.low + i] = std::min(segment[layout_.low + i], new_y[i]);
      segment[layout_.high + i] = std::max(segment[layout_.high + i], new_y[i]);
    }
    if (Layout::has_size(system_.coordinate(i)))
      segment[layout_.size + i] = std::max(segment[layout_.size + i], std::abs(new_y[i]));
    segment[Layout::y + i] = new_y[i];
    segment[layout_.slope + i] = new_slope[i];
  }
}

bool StepRules::has_event(const double* segment) {
  for (std::size_t i = 0; i < n_; ++i) {
    if (below_floor(segment, i)) return true;
  }
  return crossed_section(segment) || above_ceiling(segment) || in_zone(segment);
}

bool StepRules::crossed_section(const double* segment) const {
  if (!layout_.watches || segment[layout_.section_state] < 0) return false;
  const auto i = static_cast<std::size_t>(segment[layout_.section_state]);
  const double before = segment[layout_.previous_y + i] - segment[layout_.section_level];
  const double after = segment[Layout::y + i] - segment[layout_.section_level];
  if (!system_.is_angle(i)) return before < 0 && after >= 0;
  const double turns = segment[layout_.section_direction] * (0.5 * std::numbers::inv_pi);
  return std::floor(before * turns) < std::floor(after * turns);
}

bool StepRules::below_floor(const double* segment, std::size_t i) const {
  if (!system_.has_floor(i)) return false;
  const double before = segment[layout_.previous_y + i];
  double lowest = segment[Layout::y + i];
  if (segment[layout_.slope + i] > 0)
    lowest = std::min(lowest, before + segment[Layout::last_step] * segment[layout_.previous_slope + i]);
  return lowest < std::min(segment[layout_.floor + i], before);
}

bool StepRules::above_ceiling(const double* segment) const {
  for (std::size_t i = 0; layout_.watches && i < n_; ++i) {
    const double y = segment[Layout::y + i];
    if ((system_.is_population(i) ? y : std::abs(y)) > segment[layout_.ceiling + i]) return true;
  }
  return false;
}

bool StepRules::in_zone(const double* segment) {
  if (!layout_.has_zone || std::isnan(segment[layout_.zone_centre])) return false;
  set_state(segment + Layout::y, 0);
  return in_ellipsoid(system_, xt_.data(), segment + layout_.zone_centre, segment + layout_.zone_shape);
}

}  // namespace ecosweep::integrate
