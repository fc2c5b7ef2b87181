#pragma once

#include <array>

#include "integrate/methods/step_rules.hpp"
#include "numerics/lu.hpp"

namespace ecosweep::integrate {

/// The L-stable Rosenbrock method RODAS of order 4, with the exact Jacobian (Hairer and Wanner 1996, section
/// IV.7).
class StiffStepper {
 public:
  static constexpr int kEvaluations = 6;

  StiffStepper(const System& system, const Layout& layout);

  /// Steps to the end of the segment. The slopes that it leaves are those of the solution itself, because the
  /// rates of a stiff system magnify any small error in y.
  void run(double* segment, Record* record);

  /// An estimate of the largest size of an eigenvalue at the segment's state.
  double fastest_rate(const double* segment);

 private:
  bool attempt(const double* segment);
  void scale_jacobian(const double* segment);

  const System& system_;
  std::size_t n_;
  StepRules rules_;
  numerics::Lu lu_;
  std::vector<double> slope_, jacobian_, scales_, matrix_, new_y_, new_slope_;
  std::array<std::vector<double>, kEvaluations> stages_;
};

}  // namespace ecosweep::integrate
