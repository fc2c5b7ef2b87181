#pragma once

#include "model/graph/evaluator.hpp"
#include "model/model.hpp"

namespace ecosweep::transform {

/// A rate between the slowest and the fastest of a model. An added term that acts at this rate neither lags
/// far behind the model nor makes it stiff. It keeps scratch space: give each thread its own copy.
class Pace {
 public:
  explicit Pace(const model::Model& model);

  /// At these inputs of the model's graph. It is positive and finite.
  double operator()(std::span<const double> inputs);

 private:
  std::size_t states_;
  model::Evaluator evaluator_;
  std::vector<double> values_;
};

}  // namespace ecosweep::transform
