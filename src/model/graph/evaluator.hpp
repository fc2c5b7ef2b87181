#pragma once

#include <span>
#include <vector>

#include "model/graph/graph.hpp"

namespace ecosweep::model {

/// Evaluates expressions one operation at a time, as typed. It keeps scratch space: give each thread its own
/// copy.
class Evaluator {
 public:
  Evaluator() = default;
  Evaluator(const Graph& graph, std::span<const Id> roots);

  void operator()(std::span<const double> inputs, std::span<double> outputs);
  std::vector<double> operator()(std::span<const double> inputs);

 private:
  std::vector<Node> tape_;  ///< Operands are places in `values_`.
  std::vector<Id> roots_;
  std::vector<double> values_;
};

}  // namespace ecosweep::model
