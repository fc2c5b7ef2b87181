// Populations that fall to zero or to their extinction threshold.
#include "integrate/trajectory/trajectory.hpp"

namespace ecosweep::integrate {
namespace {

// A falling population is looked at each time that it has shrunk by this factor.
constexpr double kFallBetweenLooks = 1e-6;
// Below this, a population that is not a logarithm loses its digits.
constexpr double kSmallestPopulation = 1e-250;

}  // namespace

void Trajectory::lower_floor(std::size_t i) {
  const double look =
      system_.is_floored(i) ? kFallBetweenLooks * (y()[i] > 0 ? y()[i] : slot(layout_.size + i)) : -kInfinity;
  slot(layout_.floor + i) = std::max(parameter_point_->threshold(i), look);
}

// Zero is reached in finite time if the loss per head grows without bound as the population shrinks.
bool Trajectory::reaches_zero(std::size_t i) {
  state(xt_);
  xt_[n_] = clock();
  const auto loss_per_head = [&](double population) {
    xt_[i] = population;
    system_.rates(xt_.data(), segment() + layout_.coefficients, rates_.data());
    return -rates_[i] / population;
  };
  const double rare = loss_per_head(1e-100);
  return rare > 0 && loss_per_head(1e-200) > 2 * rare;
}

// Steps shrink for ever on the way to the zero of a root. The rest of the way is skipped once nothing else
// moves in it.
bool Trajectory::about_to_reach_zero(std::size_t i) {
  if (!(slope()[i] < 0) || !reaches_zero(i)) return false;
  const double time_left = y()[i] / -slope()[i];
  const double negligible = std::sqrt(request_.tolerance) * 10;
  if (time_left > negligible * clock()) return false;
  for (std::size_t j = 0; j < n_; ++j) {
    const bool plunges = system_.is_floored(j) && y()[j] < kFallBetweenLooks * slot(layout_.size + j);
    if (j != i && !plunges &&
        time_left * std::abs(slope()[j]) > negligible * rules_.scale(segment(), j, y()[j]))
      return false;
  }
  return true;
}

// Long steps interpolate badly, so a population that only comes near its floor counts too.
bool Trajectory::may_be_lost(std::size_t i) {
  const numerics::Hermite path = last_step(i);
  const bool turns = slope()[i] > 0 && part(layout_.previous_slope)[i] < 0;
  const double lowest = turns ? path(path.turning_point()) - 0.1 * std::max(path(0), y()[i]) : y()[i];
  return lowest <= std::max(parameter_point_->threshold(i), kSmallestPopulation) ||
         (y()[i] < slot(layout_.floor + i) && reaches_zero(i));
}

// Returns false if the step is to be taken again, shorter.
bool Trajectory::review_floor(std::size_t i) {
  const numerics::Hermite path = last_step(i);
  const double before = path(0);
  const double threshold = parameter_point_->threshold(i);
  const double lowest_share =
      slope()[i] > 0 && part(layout_.previous_slope)[i] < 0 ? path.turning_point() : 1;
  const double lowest = std::min(path(lowest_share), y()[i]);
  const bool has_threshold = threshold > system_.zero(i);

  if (lowest < threshold && (has_threshold || before == 0 || reaches_zero(i))) {
    if (before > threshold) {
      rewind(i, threshold, path.crossing(threshold, lowest_share), false);
      return false;
    }
    lose(i, Loss::finite_time);
  } else if (system_.is_floored(i) && y()[i] < slot(layout_.floor + i)) {
    if (y()[i] <= 0) {  // A long implicit step has overshot a decay that never reaches zero.
      slot(Layout::y + i) = before * request_.tolerance;
      refresh_slope();
    }
    if (about_to_reach_zero(i)) {
      lose(i, Loss::finite_time);
    } else if (y()[i] < kSmallestPopulation) {
      if (!magnify()) lose(i, Loss::underflow);
    } else if (reaches_zero(i)) {
      constexpr double kFallBetweenCloseLooks = 0.01;
      slot(layout_.floor + i) = std::max(threshold, kFallBetweenCloseLooks * y()[i]);
    } else {
      lower_floor(i);
    }
  }
  return true;
}

// Compartments that vanish together, like the exposed and the infectious between epidemics, have no
// logarithms, and may come back from far under the smallest double. While rare they obey linear equations, so
// they can be magnified alike.
bool Trajectory::magnify() {
  const auto is_rare = [&](std::size_t i) {
    return system_.is_floored(i) && y()[i] > 0 && y()[i] * kMagnification * kMagnification < 1e-10;
  };
  std::vector<double> before(n_);
  rules_.slopes(segment(), segment() + Layout::y, clock(), before.data());
  for (std::size_t i = 0; i < n_; ++i) xt_[i] = y()[i] * (is_rare(i) ? kMagnification : 1);
  rules_.slopes(segment(), xt_.data(), clock(), rates_.data());
  for (std::size_t i = 0; i < n_; ++i) {
    const double expected = before[i] * (is_rare(i) ? kMagnification : 1);
    const bool felt = is_rare(i) || std::abs(rates_[i]) > 1 / kMagnification;
    if (felt && !(std::abs(rates_[i] - expected) <= 1e-3 * std::abs(expected))) return false;
  }
  for (std::size_t i = 0; i < n_; ++i) {
    if (!is_rare(i)) continue;
    slot(Layout::y + i) = xt_[i];
    ++now_.magnified[i];
    set_ceiling(i);
    lower_floor(i);
  }
  refresh_slope();
  return true;
}

void Trajectory::unmagnify() {
  bool risen = false;
  for (std::size_t i = 0; i < n_; ++i)
    risen = risen || (now_.magnified[i] > 0 && y()[i] > slot(layout_.ceiling + i));
  for (std::size_t i = 0; risen && i < n_; ++i) {
    if (now_.magnified[i] == 0) continue;
    slot(Layout::y + i) /= kMagnification;
    --now_.magnified[i];
    set_ceiling(i);
    lower_floor(i);
  }
  if (risen) refresh_slope();
}

void Trajectory::lose(std::size_t i, Loss loss) {
  if (system_.is_floored(i) && loss == Loss::finite_time && parameter_point_->threshold(i) == 0 &&
      !std::exchange(held_, true))
    ++work_.held;
  slot(Layout::y + i) = system_.zero(i);
  if (layout_.watches) slot(layout_.low + i) = system_.zero(i);
  now_.losses[i] = loss;
  if (request_.first_loss) request_.steps = 0;
  if (std::exchange(now_.magnified[i], 0) > 0) set_ceiling(i);
  if (system_.has_floor(i)) lower_floor(i);
  refresh_slope();
  if (system_.is_floored(i) && !now_.implicit) {  // The steps may have shrunk to nothing on the way down.
    const double shrunk = slot(Layout::step);
    choose_first_step();
    slot(Layout::step) = std::min(std::max(slot(Layout::step), shrunk), slot(layout_.largest_step));
  }
}

void Trajectory::rewind(std::size_t i, double level, double share, bool on_section) {
  landing_ = Landing{i, level, slot(Layout::step), on_section};
  const double step = slot(Layout::last_step);
  slot(Layout::time) -= step;
  slot(Layout::step) = std::max(share, std::numeric_limits<double>::epsilon()) * step;
  std::copy_n(&slot(layout_.previous_y), 2 * n_, &slot(Layout::y));
  if (request_.record == nullptr) return;
  while ((*request_.record)[request_.record->size() - 1].step == 0) request_.record->drop_last();
  request_.record->drop_last();
}

bool Trajectory::finish_landing() {
  const Landing landing = landing_.value_or(Landing{});
  const std::size_t i = landing.state;
  // What interpolation missed is small enough to be made up along the slope.
  double extra = (landing.level - y()[i]) / slope()[i];
  if (!(std::abs(extra) < 0.1 * landing.next_step)) extra = 0;
  for (std::size_t j = 0; j < n_; ++j) {
    slot(Layout::y + j) += extra * slope()[j];
    if (system_.is_floored(j)) slot(Layout::y + j) = std::max(y()[j], 0.0);
  }
  slot(Layout::time) += extra;
  slot(Layout::step) = landing.next_step;
  slot(Layout::y + i) = landing.level;
  if (request_.record != nullptr) {
    request_.record->drop_last();
    request_.record->append(std::max(slot(Layout::last_step) + extra, kSmallestScale), segment());
  }
  if (!landing.on_section) {
    lose(i, Loss::finite_time);
    return true;
  }
  landing_.reset();
  slot(Layout::y + i) = request_.section.value_or(Section{}).level;
  if (!now_.implicit) rules_.slopes(segment(), segment() + Layout::y, clock(), segment() + layout_.slope);
  return halt(Stop::section);
}

}  // namespace ecosweep::integrate
