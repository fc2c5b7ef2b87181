#include "classify/return_map/orbit_meter.hpp"

#include "classify/figures.hpp"
#include "numerics/linear_algebra.hpp"

namespace ecosweep::classify {
namespace {

using Node = integrate::Record::Node;
using thresholds::kLeastInvasion;

// A 3-torus has two zero exponents across the flow, and the next is the one to report.
constexpr std::size_t kMostExponents = 3;

double simpson(double step, double first, double middle, double last) {
  return step / 6 * (first + 4 * middle + last);
}

}  // namespace

void OrbitMeter::begin(Growth growth, const Extent& extent) {
  const integrate::Trajectory& trajectory = history_.trajectory;
  growth_ = growth;
  followed_.clear();
  missing_.clear();
  units_.resize(n_);
  relative_.resize(n_);
  offsets_.resize(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    units_[i] = history_.unit(i, extent);
    relative_[i] = history_.map.is_logarithmic(i) && !trajectory.is_zero(i);
    offsets_[i] = relative_[i] ? trajectory.logarithm(i, 1) : 0;
    const bool empty = trajectory.is_zero(i) && extent.high[i] == history_.zero(i);
    const bool alone = system_.is_logarithm(i) ? trajectory.is_zero(i) : empty && growth != Growth::monodromy;
    (alone ? missing_ : followed_).push_back(i);
  }
  const std::size_t across = followed_.size() - (history_.map.is_autonomous() && !followed_.empty() ? 1 : 0);
  by_trace_ = growth == Growth::monodromy && across <= 1 &&
              std::ranges::none_of(followed_, [&](std::size_t i) { return trajectory.is_zero(i); });
  if (growth == Growth::exponents) {
    growths_.assign(std::min(across, kMostExponents), 0);
    tangent_.reset(followed_.size(), growths_.size());
  } else if (growth == Growth::monodromy && !by_trace_) {
    tangent_.reset(followed_.size());
  }
  first_ = history_.position();
  extent_.reset(first_);
  integrals_.assign(n_, 0);
  per_head_integrals_.assign(n_, 0);
  middle_y_.resize(n_);
  duration_ = trace_integral_ = 0;
  slowest_ = kInfinity;
  for (Sample* one : {from_, &middle_, to_}) {
    one->x.resize(n_);
    one->per_head.resize(n_);
    if (!by_trace_ && growth != Growth::ignored) one->jacobian = Matrix(followed_.size());
  }
}

void OrbitMeter::sample(const double* y, double time, double between, Sample& into) {
  for (std::size_t i = 0; i < n_; ++i) field_[i] = into.x[i] = system_.to_state(i, y[i]);
  if (!history_.map.is_autonomous()) field_.set_time(time, between);
  field_.linearise();
  for (const std::size_t i : missing_)
    into.per_head[i] = system_.is_logarithm(i) ? field_.rate(i) : field_.coordinate_derivative(i, i);
  if (growth_ == Growth::ignored) return;
  into.trace = 0;
  for (std::size_t row = 0; row < followed_.size(); ++row) {
    const std::size_t i = followed_[row];
    const double per_head = relative_[i] ? field_.rate(i) / y[i] : 0;
    into.trace += field_.coordinate_derivative(i, i) - per_head;
    const bool held = system_.is_floored(i) && y[i] <= 0 && field_.rate(i) < 0;
    if (held) into.trace = -kInfinity;
    for (std::size_t column = 0; !by_trace_ && column < followed_.size(); ++column) {
      const std::size_t j = followed_[column];
      into.jacobian(row, column) =
          held ? 0 : field_.coordinate_derivative(i, j) * unit_at(j, y[j]) / unit_at(i, y[i]);
    }
    if (!by_trace_) into.jacobian(row, row) -= per_head;
  }
}

void OrbitMeter::add(const integrate::Record& record) {
  bool sampled = false;
  for (std::size_t k = 1; k < record.size(); ++k) {
    const Node from = record[k - 1];
    const Node to = record[k];
    if (to.step == 0) {
      add_jump(from, to);
      sampled = false;
      continue;
    }
    if (!std::exchange(sampled, true)) sample(from.y, from.time, from.time + to.step / 2, *from_);
    add_step(from, to);
    std::swap(from_, to_);
  }
  if (record.size() == 0) return;
  const Node last = record[record.size() - 1];
  last_slope_.resize(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    last_slope_[i] = last.slope[i] / (relative_[i] ? last.y[i] : 1);
    if (relative_[i]) include(i, last.y[i]);
  }
}

// A population was lost or magnified, or a switch has changed the slopes.
void OrbitMeter::add_jump(const Node& from, const Node& to) {
  for (std::size_t row = 0; row < followed_.size(); ++row) {
    const std::size_t i = followed_[row];
    if (relative_[i]) include(i, from.y[i]);
    if (relative_[i] && to.y[i] > 0) offsets_[i] += std::log(from.y[i] / to.y[i]);
    if (!system_.is_population(i) || to.y[i] != system_.zero(i) || to.slope[i] == from.slope[i]) continue;
    extent_.low[i] = history_.zero(i);
    trace_integral_ = -kInfinity;
    if (!by_trace_ && growth_ != Growth::ignored) tangent_.clear_row(row);
  }
}

void OrbitMeter::add_step(const Node& from, const Node& to) {
  const double step = to.step;
  const double middle_time = from.time + step / 2;
  for (std::size_t i = 0; i < n_; ++i) {
    middle_y_[i] = (from.y[i] + to.y[i]) / 2 + step / 8 * (from.slope[i] - to.slope[i]);
    if (relative_[i])
      middle_y_[i] = std::sqrt(from.y[i]) * std::sqrt(to.y[i]) *
                     std::exp(step / 8 * (from.slope[i] / from.y[i] - to.slope[i] / to.y[i]));
  }
  sample(middle_y_.data(), middle_time, middle_time, middle_);
  sample(to.y, to.time, middle_time, *to_);
  duration_ += step;
  double speed = 0;
  for (std::size_t i = 0; i < n_; ++i) {
    add_figures(i, from, to);
    speed =
        std::max(speed, std::abs(to.slope[i]) / (system_.is_floored(i) && to.y[i] > 0 ? to.y[i] : units_[i]));
  }
  slowest_ = std::min(slowest_, speed);
  for (const std::size_t i : missing_)
    per_head_integrals_[i] += simpson(step, from_->per_head[i], middle_.per_head[i], to_->per_head[i]);
  if (by_trace_) {
    trace_integral_ += simpson(step, from_->trace, middle_.trace, to_->trace);
  } else if (growth_ != Growth::ignored) {
    follow_perturbations(from, to);
  }
}

void OrbitMeter::include(std::size_t i, double y) {
  if (history_.map.is_logarithmic(i)) y = std::log(std::max(y, 0.0)) + offsets_[i];
  extent_.low[i] = std::min(extent_.low[i], y);
  extent_.high[i] = std::max(extent_.high[i], y);
}

void OrbitMeter::add_figures(std::size_t i, const Node& from, const Node& to) {
  if (to.y[i] == -kInfinity) return;
  const numerics::Hermite path(to.step, from.y[i], from.slope[i], to.y[i], to.slope[i]);
  double extreme = to.y[i];
  if (from.slope[i] * std::copysign(1, to.slope[i]) < 0 && to.slope[i] != 0)
    extreme = path(path.turning_point());
  if (system_.is_floored(i)) extreme = std::max(extreme, 0.0);
  if (relative_[i] && extreme == 0) extreme = to.y[i];
  // A logarithm at every step would be felt.
  if (!relative_[i] || from.slope[i] * std::copysign(1, to.slope[i]) <= 0) {
    include(i, extreme);
    include(i, to.y[i]);
  }

  // A logarithm can take a step over which its population changes too much for one parabola.
  constexpr double kNegligibleDepth = 12;
  const double rise = to.step * std::max(std::abs(from.slope[i]), std::abs(to.slope[i]));
  const bool steep = system_.is_logarithm(i) && rise > 1 &&
                     std::max(from.y[i], to.y[i]) > extent_.high[i] - kNegligibleDepth;
  if (!steep) {
    integrals_[i] += simpson(to.step, from_->x[i], middle_.x[i], to_->x[i]);
    return;
  }
  const int parts = static_cast<int>(std::min(std::ceil(rise), 256.0));
  double first = from_->x[i];
  for (int part = 1; part <= parts; ++part) {
    const double last = part == parts ? to_->x[i] : std::exp(path(static_cast<double>(part) / parts));
    integrals_[i] += simpson(to.step / parts, first, std::exp(path((part - 0.5) / parts)), last);
    first = last;
  }
}

void OrbitMeter::follow_perturbations(const Node& from, const Node& to) {
  if (followed_.empty()) return;
  tangent_.advance(to.step, from_->jacobian, middle_.jacobian, to_->jacobian);
  if (history_.map.is_autonomous()) {
    // At the edge of an explicit method's stability the slopes are noise, and do not show the direction of
    // the flow.
    Values flow(followed_.size());
    double moved = 0;
    double noise = 0;
    for (std::size_t row = 0; row < followed_.size(); ++row) {
      const std::size_t i = followed_[row];
      const double unit = unit_at(i, to.y[i]);
      flow[row] = to.slope[i] / unit;
      moved += std::abs(to.y[i] - from.y[i]) / unit;
      noise += std::abs(to.y[i] - from.y[i] - to.step * (from.slope[i] + to.slope[i]) / 2) / unit;
    }
    if (noise < 0.1 * moved) tangent_.remove(flow);
  }
  if (growth_ == Growth::exponents) {
    tangent_.orthonormalise(growths_);
  } else {
    tangent_.rescale();
  }
}

OrbitMeter::ReturnSlope OrbitMeter::return_slope() const {
  const std::optional<Section>& section = history_.map.section();
  ReturnSlope slope{Matrix(n_), by_trace_ ? trace_integral_ : tangent_.logarithm()};
  if (by_trace_) {
    for (const std::size_t i : followed_) slope.matrix(i, i) = history_.map.fixes(i) ? 0 : 1;
    return slope;
  }
  const Matrix monodromy = tangent_.matrix();
  for (std::size_t column = 0; column < followed_.size(); ++column) {
    const std::size_t j = followed_[column];
    for (std::size_t row = 0; row < followed_.size(); ++row)
      slope.matrix(followed_[row], j) = monodromy(row, column) * units_[followed_[row]] / units_[j];
    if (!section) continue;
    // Along the flow, back to the section.
    const double delay = slope.matrix(section->state, j) / last_slope_[section->state];
    for (const std::size_t i : followed_) slope.matrix(i, j) -= delay * last_slope_[i];
  }
  return slope;
}

double OrbitMeter::invasion(Flags& invaders) const {
  const auto lost = [&](std::size_t i) { return history_.trajectory.loss(i) == Loss::finite_time; };
  invaders.assign(n_, false);
  double largest = -kInfinity;
  for (const std::size_t i : missing_) {
    if (!vanished(i)) continue;
    invaders[i] = per_head_integrals_[i] > kLeastInvasion;
    if (!lost(i)) largest = std::max(largest, per_head_integrals_[i]);
  }
  if (growth_ == Growth::monodromy && !by_trace_) {
    Indices rows;
    for (std::size_t row = 0; row < followed_.size(); ++row) {
      if (vanished(followed_[row]) && !lost(followed_[row])) rows.push_back(row);
    }
    for (const std::complex<double> multiplier : eigenvalues(tangent_.matrix().block(rows))) {
      const double growth = std::log(std::abs(multiplier)) + tangent_.logarithm();
      largest = std::max(largest, growth);
      for (const std::size_t row : rows)
        invaders[followed_[row]] = invaders[followed_[row]] || growth > kLeastInvasion;
    }
  }
  return largest / duration_;
}

std::vector<result::StateFigures> OrbitMeter::figures(double share) const {
  std::vector<result::StateFigures> states(n_);
  for (std::size_t i = 0; i < n_; ++i) {
    const result::StateFigures measured{.min = history_.to_state(i, extent_.low[i]),
                                        .mean = integrals_[i] / duration_,
                                        .max = history_.to_state(i, extent_.high[i]),
                                        .point = history_.to_state(i, first_[i]),
                                        .survives = !vanished(i)};
    states[i] = orbit_figures(system_, i, measured, share, units_[i]);
  }
  return states;
}

}  // namespace ecosweep::classify
