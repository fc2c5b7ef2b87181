#include "classify/periodic/shooter.hpp"

#include "classify/figures.hpp"
#include "numerics/linear_algebra.hpp"

namespace ecosweep::classify {
namespace {

using thresholds::limit_cycle::kConverged;
using thresholds::limit_cycle::kLeastAmplitude;
constexpr double kNeutralGap = thresholds::neutral_cycle::kGap;
constexpr double kNeutralResidual = thresholds::neutral_cycle::kResidual;

// As a share of the orbit's size. A longer step of Newton's method would find some other orbit.
constexpr double kLongestCorrection = 0.25;
constexpr int kMostLaps = 12;
// The error of a lap is at most this many tolerances.
constexpr double kErrorOfLap = 100;

}  // namespace

Task<bool> Shooter::lap(const Values& y, std::size_t lag) {
  integrate::Trajectory& trajectory = history_.trajectory;
  trajectory.restore(saved_);
  if (y != history_.position()) history_.move_to(y);
  meter_.begin(OrbitMeter::Growth::monodromy, extent_);
  crossings_.clear();
  integrate::Request request;
  // A lap that takes far longer than the trajectory's own loops has lost the orbit.
  request.until = trajectory.clock() + 3 * duration_;
  map_.aim(request);
  request.tolerance = tolerance_;
  request.record = &record_;
  request.steps = 2000 + 10 * steps_ * std::pow(std::max(history_.base_tolerance / tolerance_, 1.0), 0.25);
  while (crossings_.size() < lag) {
    record_.clear();
    Stop stop = co_await history_.advance(request);
    if (stop == Stop::section) stop = co_await history_.land();
    if (!map_.is_return(stop)) co_return false;
    meter_.add(record_);
    crossings_.push_back(history_.position());
    map_.complete(trajectory);
  }
  for (std::size_t i = 0; i < n_; ++i) {  // Its coordinate would repeat while it goes on falling.
    if (trajectory.is_magnified(i) && history_.is_floored(i) && !meter_.vanished(i)) co_return false;
  }
  linearise(y);
  co_return std::isfinite(largest_size(residual_)) && !std::isnan(gap_);
}

// Of the orbit, in units. A forced solution may be constant, and is then resolved as if it were this small.
double Shooter::size() const {
  return std::clamp(amplitude_, (map_.is_autonomous() ? 1 : 1e3) * kLeastAmplitude, 1.0);
}

void Shooter::linearise(const Values& y) {
  extent_ = meter_.extent();
  amplitude_ = history_.amplitude(extent_);
  unknowns_.clear();
  residual_.clear();
  weights_.assign(n_, 0);
  for (std::size_t i = 0; i < n_; ++i) {
    if (meter_.vanished(i) || map_.fixes(i)) continue;
    unknowns_.push_back(i);
    weights_[i] = 1 / std::max(extent_.range(i), size() * history_.unit(i, extent_));
    residual_.push_back(history_.difference(i, crossings_.back()[i], y[i]) * weights_[i]);
  }
  const OrbitMeter::ReturnSlope slope = meter_.return_slope();
  slope_ = slope.matrix.block(unknowns_);
  const double factor = std::exp(std::min(slope.logarithm, 300.0));
  const std::size_t count = unknowns_.size();
  for (std::size_t column = 0; column < count; ++column) {
    for (std::size_t row = 0; row < count; ++row)
      slope_(row, column) *= weights_[unknowns_[row]] / weights_[unknowns_[column]];
  }
  leading_logarithm_ = -kInfinity;
  leading_angle_ = 0;
  gap_ = 1;
  for (const std::complex<double> multiplier : eigenvalues(slope_)) {
    const double logarithm = 0.5 * std::log(std::norm(multiplier)) + slope.logarithm;
    if (logarithm > leading_logarithm_)
      leading_angle_ = multiplier.imag() == 0 && multiplier.real() > 0 ? 0 : std::abs(std::arg(multiplier));
    leading_logarithm_ = std::max(leading_logarithm_, logarithm);
    gap_ = std::min(std::sqrt(std::norm(1.0 - factor * multiplier)), gap_);
  }
  equation_ = Matrix(count);
  for (std::size_t column = 0; column < count; ++column) {
    for (std::size_t row = 0; row < count; ++row) {
      slope_(row, column) *= factor;
      equation_(row, column) = (row == column ? 1 : 0) - slope_(row, column);
    }
  }
}

// Among tori, Newton's method finds a neighbour that happens to close, and that the trajectory from `y` never
// nears.
bool Shooter::comes_to_close(const Values& y) {
  Values offset;
  for (const std::size_t i : unknowns_)
    offset.push_back(history_.difference(i, y[i], orbit_.cycle.y[i]) * weights_[i]);
  Values miss = times(equation_, offset);
  const double first = largest_size(miss);
  if (first <= kNeutralResidual) return true;
  constexpr int kLoopsAhead = 64;  // Further on, the error of the slope would show.
  for (int loop = 0; loop < kLoopsAhead; ++loop) miss = times(slope_, miss);
  among_tori_ = std::abs(largest_size(miss) / first - 1) < 1e-3;
  return largest_size(miss) <= std::max(0.1 * first, kNeutralResidual);
}

// The error of a lap is some ten tolerances, and it moves the orbit by that over the gap.
double Shooter::needed_tolerance(double residual, double clearance) const {
  const bool may_be_neutral = gap_ < 100 * kNeutralGap && residual < 10 * kConverged;
  if (may_be_neutral) return kFinestTolerance;
  const double finer =
      is_delicate_ ? thresholds::limit_cycle::kDelicateRefinement * history_.base_tolerance : kInfinity;
  return std::max(std::min({0.2 * kConverged * gap_, clearance, finer}) * size(), kFinestTolerance);
}

Task<bool> Shooter::converge(Values y, std::size_t lag) {
  for (int attempt = 0; attempt < kMostLaps; ++attempt) {
    const bool lapped = co_await lap(y, lag);
    if (!lapped) co_return false;
    orbit_.attractor.exponent = meter_.invasion(orbit_.cycle.invaders);
    const double residual = largest_size(residual_);
    // An unstable orbit matters only to a trajectory that is already on it.
    if (leading_logarithm_ > 0.01 && residual > kConverged && attempt == 0) co_return false;
    if (map_.is_autonomous() && amplitude_ < std::max(kLeastAmplitude, kErrorOfLap * tolerance_))
      co_return false;

    const double crawl = map_.is_autonomous() ? meter_.slowest() * meter_.duration() / size() : kInfinity;
    const double clearance = thresholds::limit_cycle::kClearOfSaddle * crawl * crawl;
    // Where it barely attracts, the errors of many laps add up.
    if (clearance * std::max(gap_, 0.01) < 10 * kFinestTolerance) co_return false;
    const bool is_long = lag >= thresholds::limit_cycle::kDelicateLag ||
                         (map_.is_autonomous() && steps_ > thresholds::limit_cycle::kDelicateSteps);
    is_delicate_ = is_delicate_ || (is_long && !history_.is_planar() && residual < 10 * kConverged);
    const double needed = needed_tolerance(residual, clearance);
    if (tolerance_ > 2 * needed && residual < kLongestCorrection * std::max(gap_, 0.01)) {
      tolerance_ = needed;
      continue;
    }
    orbit_.residual = residual;
    orbit_.neutral = gap_ < kNeutralGap;
    Values correction = residual_;
    if (orbit_.neutral) {
      if (residual < std::max(kNeutralResidual, kErrorOfLap * kFinestTolerance / size())) {
        describe(y, Values(unknowns_.size(), 0.0));
        co_return true;
      }
      correction = damped_solve(equation_, residual_, kNeutralGap);
      if (largest_size(correction) < 0.1 * residual)
        co_return false;  // It drifts along the neutral direction.
    } else {
      if (lu_.factor(equation_.data(), equation_.size()) == 0) co_return false;
      lu_.solve(correction.data());
      // A low minimum magnifies the error of the start, so a better one is worth a few more laps.
      if (largest_size(correction) <
          (attempt < 4 ? 0.1 : 1) *
              std::min(is_delicate_ ? thresholds::limit_cycle::kDelicateConverged : kConverged,
                       5 * clearance)) {
        describe(y, correction);
        co_return true;
      }
    }
    if (largest_size(correction) >
        kLongestCorrection * (amplitude_ < 0.01 && !map_.is_autonomous() ? 0.4 / size() : 1))
      co_return false;
    for (std::size_t k = 0; k < unknowns_.size(); ++k) {
      const std::size_t i = unknowns_[k];
      y[i] += correction[k] / weights_[i];
      if (history_.is_floored(i)) y[i] = std::max(y[i], 0.0);
    }
  }
  co_return false;
}

void Shooter::describe(const Values& y, const Values& correction) {
  CyclePoint& cycle = orbit_.cycle;
  cycle.map = map_;
  cycle.lag = crossings_.size();
  cycle.y = y;
  cycle.weights = weights_;
  cycle.slope = Matrix(n_);
  cycle.multiplier = std::exp(leading_logarithm_);
  cycle.vanished.resize(n_);
  for (std::size_t i = 0; i < n_; ++i) cycle.vanished[i] = meter_.vanished(i);
  for (std::size_t column = 0; column < unknowns_.size(); ++column) {
    const std::size_t j = unknowns_[column];
    cycle.y[j] += correction[column] / weights_[j];
    for (std::size_t row = 0; row < unknowns_.size(); ++row)
      cycle.slope(unknowns_[row], j) = slope_(row, column);
  }
  // A forced solution that is nearly constant was resolved finely, but attracts from far beyond its own size.
  if (!map_.is_autonomous() && amplitude_ < 1) {
    for (const std::size_t i : unknowns_) cycle.weights[i] = 1 / history_.unit(i, extent_);
    for (const std::size_t j : unknowns_) {
      for (const std::size_t i : unknowns_)
        cycle.slope(i, j) *= cycle.weights[i] / weights_[i] * weights_[j] / cycle.weights[j];
    }
  }

  result::Attractor& found = orbit_.attractor;
  const double period = map_.period(meter_.duration(), cycle.lag);
  const double own_exponent =
      orbit_.neutral && leading_logarithm_ < kNeutralGap ? 0 : leading_logarithm_ / period;
  const bool invader_leads = found.exponent > own_exponent;
  found.exponent = std::max(found.exponent, own_exponent);
  if (unknowns_.empty() && std::isinf(found.exponent)) found.exponent = result::kNoFigure;
  found.states = meter_.figures(kCycleResolution);
  found.continuum = false;
  const bool constant = !map_.is_autonomous() && amplitude_ < kLeastAmplitude;
  found.outcome = constant ? equilibrium_outcome(history_.system, found) : Outcome::limit_cycle;
  found.period = constant ? result::kNoFigure : period;
  found.frequency = constant ? (invader_leads ? 0 : leading_angle_ / period) : result::kNoFigure;
  for (std::size_t i = 0; constant && i < n_; ++i) {
    result::StateFigures& state = found.states[i];
    const double x = history_.to_state(i, cycle.y[i]);
    const bool zero =
        !history_.system.is_population(i) && std::abs(x) < kLeastAmplitude * history_.unit(i, extent_);
    state.min = state.mean = state.max = state.point = zero ? 0 : (state.is_angle ? wrap_angle(x) : x);
  }
}

// An orbit that was found at a multiple of its period passes its own start early.
std::size_t Shooter::shorter_lag() const {
  const std::size_t lag = crossings_.size();
  for (std::size_t shorter = 1; 2 * shorter <= lag; ++shorter) {
    const auto repeats = [&](std::size_t i) {
      return std::abs(history_.difference(i, crossings_[shorter - 1][i], crossings_.back()[i])) *
                 orbit_.cycle.weights[i] <
             4 * thresholds::limit_cycle::kSameOrbit;
    };
    if (lag % shorter == 0 && std::ranges::all_of(unknowns_, repeats)) return shorter;
  }
  return 0;
}

Task<bool> Shooter::has_closed_neighbour() {
  using thresholds::neutral_cycle::kAside;
  const Orbit member = orbit_;
  const Indices unknowns = unknowns_;
  const Values direction = null_direction(equation_);
  bool closed = false;
  for (int side = -1; side <= 1 && !closed; side += 2) {
    Values aside = member.cycle.y;
    for (std::size_t k = 0; k < unknowns.size(); ++k)
      aside[unknowns[k]] += side * kAside * direction[k] / member.cycle.weights[unknowns[k]];
    closed = co_await converge(aside, member.cycle.lag);
    closed = closed && orbit_.neutral && std::ranges::any_of(unknowns, [&](std::size_t i) {
               return std::abs(orbit_.cycle.y[i] - member.cycle.y[i]) * member.cycle.weights[i] > kAside / 2;
             });
  }
  orbit_ = member;
  co_return closed;
}

Task<bool> Shooter::shoot(const Returns& returns, std::size_t lag) {
  among_tori_ = is_delicate_ = false;
  extent_ = returns.extent(lag);
  tolerance_ = std::max(history_.base_tolerance * returns.amplitude(), kFinestTolerance);
  steps_ = returns[0].steps - returns[lag].steps;
  duration_ = returns[0].time - returns[lag].time;
  orbit_.cycle.invaders.clear();
  Values y = returns[0].y;
  for (std::size_t i = 0; i < n_; ++i) {
    if (returns.fading()[i]) y[i] = extent_.low[i] = extent_.high[i] = history_.zero(i);
  }
  history_.trajectory.save(saved_);
  bool found = co_await converge(y, lag);
  found = found && (!orbit_.neutral || unknowns_.size() < 2 || comes_to_close(y));
  if (const std::size_t shorter = found ? shorter_lag() : 0) {
    const Orbit longer = orbit_;
    const bool closes = co_await converge(longer.cycle.y, shorter);
    if (!closes || orbit_.cycle.multiplier > std::max(1.0, longer.cycle.multiplier) + kNeutralGap)
      orbit_ = longer;
  }
  // At a kink, the last orbit of a family can attract from outside.
  const bool may_be_last = history_.system.has_kinks() && map_.is_autonomous();
  if (found && (orbit_.neutral || may_be_last)) {
    result::Attractor member = orbit_.attractor;
    member.continuum = true;
    if (!orbit_.neutral) member.exponent = std::max(member.exponent, 0.0);
    if (member.outcome == Outcome::limit_cycle) member.outcome = Outcome::neutral_cycle;
    bool family = orbit_.neutral &&
                  std::ranges::any_of(history_.known->attractors(), [&](const result::Attractor& known) {
                    return known.continuum && result::same_attractor(known, member);
                  });
    if (!family) family = co_await has_closed_neighbour();
    if (family) {
      orbit_.attractor = std::move(member);
      orbit_.neutral = true;
    }
  }
  history_.trajectory.restore(saved_);
  co_return found;
}

}  // namespace ecosweep::classify
