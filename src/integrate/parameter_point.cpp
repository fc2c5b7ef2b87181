#include "integrate/parameter_point.hpp"

#include <algorithm>

namespace ecosweep::integrate {

ParameterPoint::ParameterPoint(const System& system)
    : system_(&system),
      first_parameter_(system.model().parameter_input(0)),
      inputs_(system.model().input_count()),
      coefficients_(system.coefficient_count()) {
  const model::Model& model = system.model();
  std::vector<model::Id> roots;
  for (std::size_t i = 0; i < system.size(); ++i) {
    thresholds_.push_back(system.zero(i));
    if (const auto threshold = model.states[i].extinction_threshold) roots.push_back(*threshold);
  }
  if (model.forcing_ends) roots.push_back(*model.forcing_ends);
  if (model.forcing_period) roots.push_back(*model.forcing_period);
  for (const model::Switch& moment : system.time_use().switches) {
    roots.push_back(moment.time);
    if (moment.period) roots.push_back(*moment.period);
  }
  evaluator_ = model::Evaluator(model.graph, roots);
  values_.resize(roots.size());
}

void ParameterPoint::update() {
  if (!values_.empty()) {
    const model::Model& model = system_->model();
    const model::TimeUse& use = system_->time_use();
    evaluator_(inputs_, values_);
    auto value = values_.begin();
    for (std::size_t i = 0; i < system_->size(); ++i) {
      if (model.states[i].extinction_threshold)
        thresholds_[i] = system_->to_coordinate(i, std::max(*value++, 0.0));
    }
    forcing_ends_ = model.forcing_ends ? *value++ : kInfinity;
    forcing_period_ = model.forcing_period ? *value++ : 0;
    if (std::isfinite(forcing_ends_) || !(use.outside_switches || use.recurring)) forcing_period_ = 0;
    one_off_.clear();
    recurring_.clear();
    if (std::isfinite(forcing_ends_)) one_off_.push_back(forcing_ends_);
    for (const model::Switch& moment : use.switches) {
      const double time = *value++;
      const double period = moment.period ? *value++ : 0;
      if (!std::isfinite(time)) continue;
      if (period > 0 && std::isfinite(period)) {
        recurring_.push_back({std::fmod(time, period), period});
      } else if (time < forcing_ends_) {
        one_off_.push_back(time);
      }
    }
    std::ranges::sort(one_off_);
    settling_time_ = one_off_.empty() ? 0 : std::max(one_off_.back(), 0.0);
  }
  system_->coefficients(parameters().data(), time_after(settling_time_), coefficients_.data());
}

double ParameterPoint::next_switch(double time) const {
  const auto later = std::ranges::upper_bound(one_off_, time);
  double next = later == one_off_.end() ? kInfinity : *later;
  if (time >= forcing_ends_) return next;
  for (const auto [first, period] : recurring_) {
    // A recurring switch within rounding of `time` is the one just passed.
    const double after = time + 8 * std::numeric_limits<double>::epsilon() * std::max(time, period);
    const double candidate = first + period * (std::floor((after - first) / period) + 1);
    next = std::min(next, candidate > time ? candidate : candidate + period);
  }
  return next;
}

double ParameterPoint::time_after(double time) const {
  const double next = next_switch(time);
  return std::isfinite(next) ? time + (next - time) / 2 : 2 * time + 1;
}

}  // namespace ecosweep::integrate
