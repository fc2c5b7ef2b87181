#include "integrate/trajectory/floors.hpp"

namespace ecosweep::integrate {
namespace {

// A falling population is looked at each time that it has shrunk by this factor.
constexpr double kFallBetweenLooks = 1e-6;
// Below this, a population that is not a logarithm loses its digits.
constexpr double kSmallestPopulation = 1e-250;
// Those within this factor of it are magnified with it.
constexpr double kMagnifiedTogether = 1e40;

}  // namespace

void Floors::launch() {
  for (std::size_t i = 0; i < at_.n; ++i) {
    now.losses[i] = Loss::none;
    now.magnified[i] = 0;
    lower_floor(i);
    if (at_.layout.watches) set_ceiling(i);
  }
}

void Floors::set_ceiling(std::size_t i) {
  double ceiling = classifies_ ? kEscapeFactor * std::max(std::abs(at_.start[i]), 1.0) : kLargestScale;
  if (now.magnified[i] > 0) ceiling = 1 / kMagnification;
  // Most starts are modest, and a logarithm for each would be felt.
  const bool usual = at_.system.is_logarithm(i) && classifies_ && at_.start[i] < 1e3;
  at_[at_.layout.ceiling + i] = usual ? std::log(kEscapeFactor) : at_.system.to_coordinate(i, ceiling);
}

void Floors::lower_floor(std::size_t i) {
  if (!at_.system.has_floor(i)) return;
  const double look = at_.system.is_floored(i)
                          ? kFallBetweenLooks * (at_.y()[i] > 0 ? at_.y()[i] : at_[at_.layout.size + i])
                          : -kInfinity;
  at_[at_.layout.floor + i] = std::max(at_.parameter_point->threshold(i), look);
}

// Zero is reached in finite time if the loss per head grows without bound as the population shrinks.
bool Floors::reaches_zero(std::size_t i) {
  for (std::size_t j = 0; j < at_.n; ++j) at_.xt[j] = at_.system.to_state(j, at_.y()[j]);
  at_.xt[at_.n] = at_.clock();
  const auto loss_per_head = [&](double population) {
    at_.xt[i] = population;
    at_.system.rates(at_.xt.data(), at_.row.data() + at_.layout.coefficients, at_.rates.data());
    return -at_.rates[i] / population;
  };
  const double rare = loss_per_head(1e-100);
  return rare > 0 && loss_per_head(1e-200) > 2 * rare;
}

// Steps shrink for ever on the way to the zero of a root. The rest of the way is skipped once nothing else
// moves in it.
bool Floors::about_to_reach_zero(std::size_t i, double tolerance) {
  if (!(at_.slope()[i] < 0) || !reaches_zero(i)) return false;
  const double time_left = at_.y()[i] / -at_.slope()[i];
  const double negligible = std::sqrt(tolerance) * 10;
  if (time_left > negligible * at_.clock()) return false;
  for (std::size_t j = 0; j < at_.n; ++j) {
    const bool plunges =
        at_.system.is_floored(j) && at_.y()[j] < kFallBetweenLooks * at_[at_.layout.size + j];
    if (j != i && !plunges && time_left * std::abs(at_.slope()[j]) > negligible * at_.scale(j)) return false;
  }
  return true;
}

// Long steps interpolate badly, so a population that only comes near its floor counts too.
bool Floors::may_be_lost(std::size_t i) {
  const numerics::Hermite path = at_.last_step(i);
  const bool turns = at_.slope()[i] > 0 && at_.part(at_.layout.previous_slope)[i] < 0;
  const double lowest = turns ? path(path.turning_point()) - 0.1 * std::max(path(0), at_.y()[i]) : at_.y()[i];
  return lowest <= std::max(at_.parameter_point->threshold(i), kSmallestPopulation) ||
         (at_.y()[i] < at_[at_.layout.floor + i] && reaches_zero(i));
}

bool Floors::has_underflowed() const {
  constexpr double kNearUnderflow = 1e-200;
  for (std::size_t i = 0; i < at_.n; ++i) {
    const bool proportional = at_.system.coordinate(i) == Coordinate::proportional;
    if (proportional && at_.start[i] > 0 && at_.y()[i] < kNearUnderflow) return true;
  }
  return false;
}

Floors::Fall Floors::review(std::size_t i, double tolerance) {
  const numerics::Hermite path = at_.last_step(i);
  const double before = path(0);
  const double threshold = at_.parameter_point->threshold(i);
  const double lowest_share =
      at_.slope()[i] > 0 && at_.part(at_.layout.previous_slope)[i] < 0 ? path.turning_point() : 1;
  const double lowest = std::min(path(lowest_share), at_.y()[i]);
  const bool has_threshold = threshold > at_.system.zero(i);

  if (lowest < threshold && (has_threshold || before == 0 || reaches_zero(i))) {
    if (before > threshold) return {Loss::none, path.crossing(threshold, lowest_share)};
    return {Loss::finite_time, {}};
  }
  if (!at_.system.is_floored(i) || !(at_.y()[i] < at_[at_.layout.floor + i])) return {};
  if (at_.y()[i] <= 0) {  // A long implicit step has overshot a decay that never reaches zero.
    at_[Layout::y + i] = before * tolerance;
    at_.refresh_slope();
  }
  if (about_to_reach_zero(i, tolerance)) return {Loss::finite_time, {}};
  if (at_.y()[i] < kSmallestPopulation) {
    // It may have got here with the clock standing still, in a crash that takes others with it.
    const bool crashes = at_.y()[i] < -at_.slope()[i] * std::numeric_limits<double>::epsilon() * at_.clock();
    return {crashes ? Loss::finite_time : magnify() ? Loss::none : Loss::underflow, {}};
  }
  if (reaches_zero(i)) {
    constexpr double kFallBetweenCloseLooks = 0.01;
    at_[at_.layout.floor + i] = std::max(threshold, kFallBetweenCloseLooks * at_.y()[i]);
  } else {
    lower_floor(i);
  }
  return {};
}

// Compartments that vanish together, like the exposed and the infectious between epidemics, have no
// logarithms, and may come back from far under the smallest double. While rare they obey linear equations, so
// they can be magnified alike.
bool Floors::magnify() {
  const auto is_rare = [&](std::size_t i) {
    return at_.system.is_floored(i) && at_.y()[i] > 0 &&
           at_.y()[i] < kMagnifiedTogether * kSmallestPopulation;
  };
  at_.try_slopes(at_.y().data(), at_.clock());
  const std::vector<double> before = at_.rates;
  for (std::size_t i = 0; i < at_.n; ++i) at_.xt[i] = at_.y()[i] * (is_rare(i) ? kMagnification : 1);
  at_.try_slopes(at_.xt.data(), at_.clock());
  for (std::size_t i = 0; i < at_.n; ++i) {
    const double expected = before[i] * (is_rare(i) ? kMagnification : 1);
    const bool felt = is_rare(i) || std::abs(at_.rates[i]) > 1 / kMagnification;
    if (felt && !(std::abs(at_.rates[i] - expected) <= 1e-3 * std::abs(expected))) return false;
  }
  for (std::size_t i = 0; i < at_.n; ++i) {
    if (is_rare(i)) rescale(i, 1);
  }
  at_.refresh_slope();
  return true;
}

void Floors::rescale(std::size_t i, int times) {
  double& y = at_[Layout::y + i];
  if (at_.layout.watches) now.lowest[i] = std::min(now.lowest[i], logarithm(i, at_[at_.layout.low + i]));
  y = times > 0 ? y * kMagnification : y / kMagnification;
  now.magnified[i] += times;
  lower_floor(i);
  if (!at_.layout.watches) return;
  at_[at_.layout.low + i] = y;
  set_ceiling(i);
}

void Floors::unmagnify() {
  bool risen = false;
  for (std::size_t i = 0; i < at_.n; ++i)
    risen = risen || (now.magnified[i] > 0 && at_.y()[i] > at_[at_.layout.ceiling + i]);
  for (std::size_t i = 0; risen && i < at_.n; ++i) {
    // One that has fallen far behind the others belongs to another group.
    if (now.magnified[i] > 0 && at_.y()[i] > kMagnification * kSmallestPopulation) rescale(i, -1);
  }
  if (risen) at_.refresh_slope();
}

void Floors::set_logarithms(std::span<const double> logarithms, std::span<const bool> given) {
  const double smallest = std::log(kSmallestPopulation);
  const double magnification = std::log(kMagnification);
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i]) order.push_back(i);
  }
  // Each takes the magnification of the next rarer one, if they are of a size.
  std::ranges::sort(order, {}, [&](std::size_t i) { return logarithms[i]; });
  double group = -kInfinity;
  double times = 0;
  for (const std::size_t i : order) {
    if (logarithms[i] - group > std::log(kMagnifiedTogether)) {
      group = logarithms[i];
      times = std::clamp(std::ceil((smallest - group) / magnification), 0.0, 1e9);
    }
    now.magnified[i] = static_cast<int>(times);
    at_[Layout::y + i] = std::exp(logarithms[i] + times * magnification);
    set_ceiling(i);
  }
}

void Floors::lose(std::size_t i, Loss loss) {
  at_[Layout::y + i] = at_.system.zero(i);
  if (at_.layout.watches) at_[at_.layout.low + i] = at_.system.zero(i);
  now.losses[i] = loss;
  if (std::exchange(now.magnified[i], 0) > 0) set_ceiling(i);
  lower_floor(i);
  at_.refresh_slope();
}

}  // namespace ecosweep::integrate
