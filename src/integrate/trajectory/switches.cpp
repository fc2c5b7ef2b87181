#include "integrate/trajectory/switches.hpp"

#include <numbers>

namespace ecosweep::integrate {

bool Switches::enter_interval() {
  const ParameterPoint& point = *at_.parameter_point;
  double* coefficients = at_.row.data() + at_.layout.coefficients;
  if (at_.system.depends_on_time()) {
    now.next = point.next_switch(at_.clock());
    at_.system.coefficients(point.parameters().data(), point.time_after(at_.clock()), coefficients);
  } else {
    std::copy_n(point.settled_coefficients(), at_.system.coefficient_count(), coefficients);
  }
  bool held = false;
  now.pinned = now.pinned && starts_at_equilibrium(held);
  at_.refresh_slope();
  return held;
}

// Logarithms, reciprocals and fused products spoil an exact zero, and a start on an unstable point would
// drift off it.
bool Switches::starts_at_equilibrium(bool& held) {
  const System& system = at_.system;
  const ParameterPoint& point = *at_.parameter_point;
  const std::size_t n = at_.n;
  std::ranges::copy(at_.start, at_.xt.begin());
  at_.xt[n + 1] = system.depends_on_time() ? point.time_after(at_.clock()) : 0;
  const double period = point.forcing_period();
  const double span = std::min(now.next - at_.clock(), period > 0 ? period : horizon_);
  constexpr int kTimesTried = 16;
  for (int k = 0; k < (system.time_use().outside_switches ? kTimesTried : 1); ++k) {
    at_.xt[n] = at_.clock() + span * std::fmod(k * std::numbers::phi, 1.0);
    system.typed_rates(at_.xt.data(), point.parameters().data(), at_.rates.data());
    for (std::size_t i = 0; i < n; ++i) {
      const double rate = at_.rates[i];
      const bool at_zero = system.is_population(i) && at_.start[i] == 0;
      held = held || (at_zero && rate < 0);
      if (rate != 0 && !(at_zero && (rate < 0 || !system.is_floored(i)))) return false;
    }
  }
  return true;
}

void Switches::wait(double until) {
  constexpr int kRecordedNodes = 64;  // Enough to follow the Jacobian through a season.
  const double step = (until - at_.clock()) / kRecordedNodes;
  std::fill_n(&at_[at_.layout.slope], at_.n, 0);
  for (int k = 0; at_.record != nullptr && k < kRecordedNodes; ++k) {
    at_[Layout::time] += step;
    at_.record->append(step, at_.row.data());
  }
  at_[Layout::time] = until;
}

void Switches::begin_landing(Landing to, double share) {
  to.next_step = at_[Layout::step];
  landing = to;
  const double step = at_[Layout::last_step];
  at_[Layout::time] -= step;
  at_[Layout::step] = std::max(share, std::numeric_limits<double>::epsilon()) * step;
  std::copy_n(&at_[at_.layout.previous_y], 2 * at_.n, &at_[Layout::y]);
  drop_last_step();
}

void Switches::drop_last_step() {
  if (at_.record == nullptr) return;
  while ((*at_.record)[at_.record->size() - 1].step == 0) at_.record->drop_last();
  at_.record->drop_last();
}

void Switches::finish_landing(const Landing& on) {
  // What interpolation missed is small enough to be made up along the slope.
  double extra = (on.level - at_.y()[on.state]) / at_.slope()[on.state];
  if (!(std::abs(extra) < 0.1 * on.next_step)) extra = 0;
  for (std::size_t j = 0; j < at_.n; ++j) {
    at_[Layout::y + j] += extra * at_.slope()[j];
    if (at_.system.is_floored(j)) at_[Layout::y + j] = std::max(at_.y()[j], 0.0);
  }
  at_[Layout::time] += extra;
  at_[Layout::step] = on.next_step;
  at_[Layout::y + on.state] = on.level;
  if (at_.record == nullptr) return;
  at_.record->drop_last();
  at_.record->append(std::max(at_[Layout::last_step] + extra, kSmallestScale), at_.row.data());
}

void Switches::watch_step() {
  row_before_ = at_.row;
  at_[Layout::steps_left] = 1;
}

void Switches::watch_at(double share, std::vector<double>& values) {
  const double step = at_[Layout::last_step];
  for (std::size_t i = 0; i < at_.n; ++i) {
    const numerics::Hermite path(step, row_before_[Layout::y + i], row_before_[at_.layout.slope + i],
                                 at_.y()[i], at_.slope()[i]);
    at_.xt[i] = at_.system.to_state(i, path(share));
  }
  at_.xt[at_.n] = row_before_[Layout::time] + share * step;
  at_.xt[at_.n + 1] = row_before_[Layout::time] + step / 2;
  values.resize(at_.system.brief_switches().nodes.size());
  at_.system.watched(at_.xt.data(), at_.parameter_point->parameters().data(), values.data());
}

// A share of the last step at which the gaps have neither their first signs nor their last, or 1.
double Switches::share_with_other_signs() {
  // In quarter turns. A phase is tried this far to each side of a quarter, since it may jump there.
  constexpr double kAside = 1e-6;
  const BriefSwitches& brief = at_.system.brief_switches();
  watch_at(0, first_);
  watch_at(1, last_);
  shares_.clear();
  double earlier = -1;
  for (std::size_t k = 0; k < first_.size(); ++k) {
    if (k >= brief.gaps + brief.corners) {
      const double quarters = 4 * (last_[k] - first_[k]);
      if (std::abs(quarters) > 1 && std::isfinite(quarters)) return 0.5 / std::abs(quarters);
      const double passed = std::floor(4 * std::max(first_[k], last_[k])) - 4 * first_[k];
      shares_.insert(shares_.end(), {(passed - kAside) / quarters, (passed + kAside) / quarters});
    } else if ((first_[k] < 0) != (last_[k] < 0)) {
      const double share = first_[k] / (first_[k] - last_[k]);
      if (k >= brief.gaps) shares_.push_back(share);
      if (k < brief.gaps && earlier >= 0) shares_.push_back((earlier + share) / 2);
      earlier = share;
    }
  }
  const auto has_signs_of = [&](const std::vector<double>& end) {
    return std::equal(end.begin(), end.begin() + static_cast<std::ptrdiff_t>(brief.gaps), between_.begin(),
                      [](double a, double b) { return (a < 0) == (b < 0); });
  };
  std::erase_if(shares_, [](double share) { return !(share > 0 && share < 1); });
  std::ranges::sort(shares_);
  for (const double share : shares_) {
    watch_at(share, between_);
    if (!has_signs_of(first_) && !has_signs_of(last_)) return share;
  }
  return 1;
}

bool Switches::takes_back_step() {
  const double share = share_with_other_signs();
  const double shorter = share * at_[Layout::last_step];
  if (share == 1 || row_before_[Layout::time] + shorter == row_before_[Layout::time]) return false;
  at_.row = row_before_;
  at_[Layout::step] = shorter;
  at_[Layout::last_step] = 0;
  drop_last_step();
  return true;
}

}  // namespace ecosweep::integrate
