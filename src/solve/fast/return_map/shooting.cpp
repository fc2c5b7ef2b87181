#include "solve/fast/return_map/shooting.hpp"

#include "classify/figures.hpp"
#include "numerics/linear_algebra.hpp"

namespace ecosweep::solve::fast {
namespace {

// The sum of (M/c)'^k (M/c)^k, in whose norm M contracts by c. Each round doubles the terms (Smith 1968).
Matrix contracting_norm(Matrix slope, double contraction) {
  const std::size_t m = slope.size();
  Matrix norm(m), transposed(m);
  for (std::size_t k = 0; k < m; ++k) norm(k, k) = 1;
  if (m < 2) return norm;
  for (std::size_t k = 0; k < m * m; ++k) slope.data()[k] /= contraction;
  for (int round = 0; round < 20 && numerics::frobenius_norm(slope) > 0.03; ++round) {
    const Matrix image = numerics::transposed_times(numerics::transposed_times(norm, slope), slope);
    for (std::size_t k = 0; k < m * m; ++k) {
      norm.data()[k] += image.data()[k];
      transposed(k / m, k % m) = slope.data()[k];
    }
    slope = numerics::transposed_times(transposed, slope);
  }
  return norm;
}

}  // namespace

void Shooting::Loop::begin(std::size_t column) {
  const Request& request = owner_.request_;
  column_ = column;
  returns_ = 0;
  Values perturbation(work_.n);
  if (column < owner_.free_.size()) perturbation[owner_.free_[column]] = 1;
  const double finer = std::sqrt(std::sqrt(kLoopingTolerance / owner_.tolerance_));
  // Without a perturbation to carry, a stiff orbit keeps its method.
  const bool is_stiff = request.is_stiff && work_.kernels.is_planar;
  const double most_steps =
      request.is_stiff && !is_stiff ? kMostStepsWithoutReturn : 2000 + 10 * request.steps_per_loop * finer;
  launch({request.point, request.section, request.fading, is_stiff, owner_.tolerance_, request.step / finer,
          most_steps},
         owner_.x_, perturbation);
}

bool Shooting::Loop::on_return(Row row) {
  if (column_ == 0) {
    Values& y = owner_.orbit_.returns.emplace_back(work_.n);
    for (std::size_t i = 0; i < work_.n; ++i)
      y[i] = coordinate(work_.system, section(), i, row[Slots::x + i]);
  }
  if (++returns_ < owner_.request_.lag) return true;
  report(row);
  owner_.loop_ended();
  return false;
}

void Shooting::Loop::report(Row row) {
  Orbit& orbit = owner_.orbit_;
  if (owner_.free_.size() > 1) {
    const Values image = perturbation(row);
    for (std::size_t k = 0; k < owner_.free_.size(); ++k) orbit.slope(k, column_) = image[owner_.free_[k]];
  }
  if (column_ > 0) return;
  orbit.figures = figures(row, classify::kCycleResolution);
  orbit.period = elapsed_;
  orbit.slowest = 2 * row[Slots::slowest];
  orbit.divergence = row[work_.slots.divergence_integral];
  if (owner_.free_.size() == 1) orbit.slope(0, 0) = std::exp(orbit.divergence);
}

void Shooting::Loop::on_lost() {
  owner_.orbit_.is_lost = true;
  owner_.loop_ended();
}

void Shooting::begin(const Request& request, Reply reply) {
  request_ = request;
  reply_ = std::move(reply);
  attempts_ = 0;
  longer_.reset();
  tolerance_ = std::max(std::min(work_.settings.tolerance, 1e-6) * request.size, kFinestTolerance);
  choose_unknowns();
  launch_loops();
}

void Shooting::choose_unknowns() {
  x_ = request_.x;
  free_.clear();
  for (std::size_t i = 0; i < work_.n; ++i) {
    if (contains(request_.fading, i)) {
      x_[i] = kTraceOfAbsent;
    } else if (static_cast<int>(i) != section().state) {
      free_.push_back(i);
    }
  }
}

void Shooting::launch_loops() {
  y_.resize(work_.n);
  for (std::size_t i = 0; i < work_.n; ++i) y_[i] = coordinate(work_.system, section(), i, x_[i]);
  orbit_.returns.clear();
  orbit_.slope = Matrix(free_.size());
  orbit_.is_lost = false;
  running_ = std::max<std::size_t>(free_.size(), 1);
  while (loops_.size() < running_) loops_.push_back(std::make_unique<Loop>(work_, *this));
  for (std::size_t column = 0, count = running_; column < count; ++column) loops_[column]->begin(column);
}

void Shooting::loop_ended() {
  if (--running_ > 0) return;
  std::optional<Finding> finding = orbit_.is_lost || free_.empty() ? Finding::nothing : correct();
  if (!finding && ++attempts_ >= kMostLoops) finding = Finding::nothing;
  if (!finding) return launch_loops();
  if (longer_ && *finding != Finding::doubt) {
    // It stands unless it was the shorter one, gone round several times.
    const auto differs = [&](std::size_t i) {
      return std::abs(longer_->fixed.y[i] - request_.point->fixed_points.back().y[i]) >
             kSameOrbit * request_.size;
    };
    if (*finding != Finding::found || std::ranges::any_of(free_, differs)) add(*longer_);
    finding = Finding::found;
  }
  reply_(*finding);
}

// Returns nothing if another round of loops is needed.
std::optional<Finding> Shooting::correct() {
  const std::size_t m = free_.size();
  double amplitude = 0;
  Values correction(m);
  for (std::size_t k = 0; k < m; ++k) correction[k] = orbit_.returns.back()[free_[k]] - y_[free_[k]];
  for (std::size_t i = 0; i < work_.n; ++i) {
    const result::StateFigures& state = orbit_.figures[i];
    if (!state.survives) continue;
    amplitude = std::max(
        amplitude, (state.max - state.min) / (work_.system.is_population(i) ? state.max : section().unit[i]));
  }
  // So small an orbit is an equilibrium, or under forcing may be a constant solution.
  constexpr double kLeastAmplitude = 1e-3;
  if (!(amplitude > kLeastAmplitude)) return work_.kernels.is_forced ? Finding::doubt : Finding::nothing;
  const double size = std::min(amplitude, 1.0);
  request_.size = size;

  double largest = 0, gap = 1;
  for (const std::complex<double> multiplier : numerics::eigenvalues(orbit_.slope)) {
    if (std::isnan(multiplier.real())) return Finding::nothing;
    largest = std::max(largest, std::abs(multiplier));
    gap = std::min(gap, std::abs(1.0 - multiplier));
  }
  const double residual = numerics::largest_size(correction) / size;
  if (largest > (attempts_ == 0 ? 1.5 : 1.05)) return Finding::unstable;
  if (gap < kLeastContraction) return residual < kSameOrbit ? Finding::doubt : Finding::nothing;

  Matrix equation(m);
  for (std::size_t k = 0; k < m * m; ++k)
    equation.data()[k] = (k % (m + 1) == 0 ? 1 : 0) - orbit_.slope.data()[k];
  if (lu_.factor(equation.data(), m) == 0) return Finding::nothing;
  lu_.solve(correction.data());
  const double length = numerics::largest_size(correction) / size;
  if (!(length < kLongestCorrection / (work_.kernels.is_forced ? size : 1))) return Finding::nothing;

  // The error of a loop is some ten tolerances, and moves the orbit by that over the gap. A loop that crawls
  // past a saddle misses its separatrix by about the square of that speed, so as small an error could have
  // closed it.
  const double crawl = work_.kernels.is_forced ? HUGE_VAL : orbit_.slowest * orbit_.period / size;
  const double clearance = 1e-4 * crawl * crawl;
  const double needed = std::min(2e-5 * gap, clearance) * size;
  if (needed < kFinestTolerance) return residual < kSameOrbit ? Finding::doubt : Finding::nothing;
  if (tolerance_ <= 2 * needed &&
      std::max(length, residual) < std::min(m > 1 ? kConverged / 3 : kConverged, clearance)) {
    if (auto finding = conclude(correction, m == 1 ? orbit_.divergence : std::log(largest))) return finding;
    choose_unknowns();
    return std::nullopt;
  }
  tolerance_ = std::min(tolerance_, needed);
  // Along a long orbit errors grow more than its multipliers show, and then the corrections stop shrinking.
  constexpr double kStalled = 0.2, kFiner = 0.03;
  if (attempts_ > 0 && length > kStalled * last_length_ && length < 100 * kSameOrbit)
    tolerance_ = std::max(kFiner * tolerance_, kFinestTolerance);
  last_length_ = length;
  for (std::size_t k = 0; k < m; ++k) {
    const std::size_t i = free_[k];
    x_[i] = work_.system.is_population(i) ? x_[i] * std::exp(correction[k])
                                          : x_[i] + correction[k] * section().unit[i];
  }
  return std::nullopt;
}

// An orbit that was found at a multiple of its period passes its own beginning early.
std::size_t Shooting::shorter_lag() const {
  const std::size_t lag = request_.lag;
  for (std::size_t shorter = 1; 2 * shorter <= lag; ++shorter) {
    const auto repeats = [&](std::size_t i) {
      return std::abs(orbit_.returns[shorter - 1][i] - orbit_.returns.back()[i]) <
             kRepeatToShorten * request_.size;
    };
    if (lag % shorter == 0 && std::ranges::all_of(free_, repeats)) return shorter;
  }
  return 0;
}

// Returns nothing if the request was changed, and must be tried again.
std::optional<Finding> Shooting::conclude(const Values& correction, double logarithm) {
  double leading = logarithm;
  StateSet invaders = 0;
  for (std::size_t i = 0; i < work_.n; ++i) {
    if (!contains(request_.fading, i)) {
      if (work_.system.is_population(i) && !(orbit_.figures[i].min > 0)) return Finding::doubt;
      request_.x[i] = x_[i];
      continue;
    }
    const double growth = orbit_.returns.back()[i] - y_[i];
    leading = std::max(leading, growth);
    if (growth > 0) invaders |= only(i);
  }
  if (invaders != 0) {
    request_.fading &= ~invaders;
    return std::nullopt;
  }
  if (std::abs(leading) < kLeastContraction) return Finding::doubt;
  if (leading > 0) return Finding::unstable;

  Cycle cycle;
  auto& [found, fixed] = cycle;
  found.outcome = Outcome::limit_cycle;
  found.stable = true;
  found.period = orbit_.period;
  found.exponent = leading / orbit_.period;
  found.states = std::move(orbit_.figures);
  fixed.section = request_.section;
  fixed.lag = request_.lag;
  fixed.y = y_;
  for (std::size_t k = 0; k < free_.size(); ++k) fixed.y[free_[k]] += correction[k];
  fixed.absent = request_.fading;
  fixed.free = free_;
  fixed.slope = orbit_.slope;
  const double multiplier = std::exp(logarithm);
  fixed.contraction = free_.size() < 2 ? multiplier : multiplier + (1 - multiplier) / 4;
  fixed.norm = contracting_norm(fixed.slope, fixed.contraction);
  // A forced solution of small amplitude attracts from far beyond its own size.
  fixed.size = work_.kernels.is_forced ? 1 : request_.size;
  if (const std::size_t shorter = shorter_lag()) {
    longer_ = std::move(cycle);
    request_.lag = shorter;
    attempts_ = 0;
    return std::nullopt;
  }
  add(cycle);
  return Finding::found;
}

void Shooting::add(Cycle& cycle) const {
  cycle.fixed.attractor = result::absorb(request_.point->attractors, std::move(cycle.figures));
  request_.point->fixed_points.push_back(cycle.fixed);
}

}  // namespace ecosweep::solve::fast
