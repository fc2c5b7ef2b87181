// What the trajectories of one parameter point share: the parameters, and the times and thresholds that
// follow from them.
#pragma once

#include <vector>

#include "integrate/system.hpp"

namespace ecosweep::integrate {

class ParameterPoint {
 public:
  explicit ParameterPoint(const System& system);

  /// Write the parameters here, then call `update`.
  std::span<double> parameters() { return std::span(inputs_).subspan(first_parameter_); }
  [[nodiscard]] std::span<const double> parameters() const {
    return std::span(inputs_).subspan(first_parameter_);
  }
  void update();

  /// The first switch after `time`, or infinity.
  [[nodiscard]] double next_switch(double time) const;
  /// A time that lies between `time` and the next switch.
  [[nodiscard]] double time_after(double time) const;
  /// From this time on, the rates are constant or periodic in time.
  [[nodiscard]] double settling_time() const { return settling_time_; }
  /// The period of the forcing that goes on for ever, or 0.
  [[nodiscard]] double forcing_period() const { return forcing_period_; }
  /// The extinction threshold of a state as a coordinate, which is that of zero if it has none.
  [[nodiscard]] double threshold(std::size_t state) const { return thresholds_[state]; }
  /// The coefficients that hold from the settling time to the next switch.
  [[nodiscard]] const double* settled_coefficients() const { return coefficients_.data(); }

 private:
  struct Recurring {
    double time, period;
  };

  const System* system_;
  std::size_t first_parameter_;
  std::vector<double> inputs_;
  model::Evaluator evaluator_;
  std::vector<double> values_;
  std::vector<double> thresholds_;
  std::vector<double> coefficients_;
  std::vector<double> one_off_;
  std::vector<Recurring> recurring_;
  double forcing_ends_ = kInfinity;
  double forcing_period_ = 0;
  double settling_time_ = 0;
};

}  // namespace ecosweep::integrate
