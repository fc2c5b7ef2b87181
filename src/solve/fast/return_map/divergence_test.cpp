#include "solve/fast/return_map/divergence_test.hpp"

namespace ecosweep::solve::fast {

void DivergenceTest::begin(const Request& request, Reply reply) {
  reply_ = std::move(reply);
  returns_.clear();
  patience_ = request.patience;
  duration_ = growth_ = earlier_growth_ = 0;
  windows_ = in_window_ = 0;
  absent_growth_.assign(work_.n, 0);
  x_ = request.x;
  Values x = x_, perturbation(work_.n);
  for (std::size_t i = 0; i < work_.n; ++i) {
    if (contains(request.fading, i)) x[i] = kTraceOfAbsent;
    perturbation[i] = contains(request.fading, i) ? 0 : std::sin(static_cast<double>(i * i + 1));
  }
  launch({request.point, request.section, request.fading, false, work_.fine_tolerance, request.step,
          2000 + 30 * request.steps_per_loop},
         x, perturbation);
}

bool DivergenceTest::on_return(Row row) {
  Values image = perturbation(row);
  const double length = numerics::largest_size(image);
  for (double& entry : image) entry /= length;
  growth_ += std::log(length);
  duration_ = elapsed_;
  Values& y = returns_.emplace_back(work_.n);
  for (std::size_t i = 0; i < work_.n; ++i) {
    double& x = row[Slots::x + i];
    if (contains(course_.absent, i)) {
      absent_growth_[i] += std::log(x / kTraceOfAbsent);
      row[work_.slots.slope + i] *= kTraceOfAbsent / x;
      x = kTraceOfAbsent;
    } else {
      x_[i] = x;
      y[i] = coordinate(work_.system, section(), i, x);
    }
  }
  set_perturbation(row, image);

  const double growth = growth_ - earlier_growth_;
  std::optional<Finding> finding;
  if (++in_window_ >= kShortestWindow && growth > kChaoticGrowth) {
    earlier_growth_ = growth_;
    patience_ = std::max(patience_, 2 * kFirstPatience);
    in_window_ = 0;
    if (++windows_ == kWindows) finding = conclude(row);
  } else if (!(growth > -kChaoticGrowth)) {
    finding = Finding::nothing;
  } else if (in_window_ >= patience_ &&
             growth < static_cast<double>(in_window_) / static_cast<double>(patience_)) {
    finding = patience_ < kLongestPatience * (course_.point->attractors.empty() ? 1 : kMorePatientWithRival)
                  ? Finding::nothing
                  : Finding::doubt;
  }
  if (finding) reply_(*finding);
  return !finding;
}

// The two halves must cover like ranges, which a population that is slowly arriving or leaving does not.
bool DivergenceTest::is_steady() const {
  const auto half = static_cast<std::ptrdiff_t>(returns_.size() / 2);
  for (std::size_t i = 0; i < work_.n; ++i) {
    const auto value = [&](const Values& y) { return y[i]; };
    const auto [low, high] =
        std::ranges::minmax_element(returns_.begin(), returns_.begin() + half, {}, value);
    const auto [late_low, late_high] =
        std::ranges::minmax_element(returns_.begin() + half, returns_.end(), {}, value);
    const double range = std::min((*high)[i] - (*low)[i], (*late_high)[i] - (*late_low)[i]);
    if (!(std::abs((*high)[i] - (*late_high)[i]) <= 0.5 * range + 1e-3) || absent_growth_[i] > 0)
      return false;
  }
  return true;
}

Finding DivergenceTest::conclude(Row row) {
  if (!is_steady()) return Finding::nothing;
  result::Attractor found;
  found.outcome = Outcome::chaos;
  found.stable = true;
  found.exponent = growth_ / elapsed_;
  found.states = figures(row, 0.1);
  Values weights(work_.n);
  for (std::size_t i = 0; i < work_.n; ++i) {
    const result::StateFigures& state = found.states[i];
    if (!state.survives || static_cast<int>(i) == section().state) continue;
    if (work_.system.is_population(i) && !(state.min > 0)) return Finding::doubt;
    const double range =
        coordinate(work_.system, section(), i, state.max) - coordinate(work_.system, section(), i, state.min);
    weights[i] = 1 / std::max(range, 0.01);
  }
  const std::size_t count = returns_.size();
  ChaoticSet set(std::move(returns_), weights);
  set.section = course_.section;
  set.absent = course_.absent;
  set.figures = std::move(found);
  set.served = count;
  set.growth = growth_ / static_cast<double>(count);
  std::vector<ChaoticSet>& sets = course_.point->chaotic_sets;
  if (std::ranges::none_of(sets, [&](ChaoticSet& known) { return known.absorb(set); }))
    sets.push_back(std::move(set));
  return Finding::found;
}

}  // namespace ecosweep::solve::fast
