#include "model/graph/evaluator.hpp"

#include <algorithm>

namespace ecosweep::model {

Evaluator::Evaluator(const Graph& graph, std::span<const Id> roots) {
  const std::vector<Id> order = graph.reachable(roots);
  const auto place = [&](Id id) {
    return static_cast<Id>(std::ranges::lower_bound(order, id) - order.begin());
  };
  for (const Id id : order) {
    Node node = graph[id];
    for (Id& operand : node.operands) operand = place(operand);
    tape_.push_back(node);
  }
  for (const Id root : roots) roots_.push_back(place(root));
  values_.resize(tape_.size());
}

void Evaluator::operator()(std::span<const double> inputs, std::span<double> outputs) {
  for (std::size_t i = 0; i < tape_.size(); ++i) {
    const Node& node = tape_[i];
    const auto [a, b, c] = node.operands;
    switch (node.op) {
      case Op::constant:
        values_[i] = node.value;
        break;
      case Op::input:
        values_[i] = inputs[node.input_index()];
        break;
      default:
        values_[i] = operation(node.op).value(values_[a], values_[b], values_[c]);
    }
  }
  for (std::size_t i = 0; i < roots_.size(); ++i) outputs[i] = values_[roots_[i]];
}

std::vector<double> Evaluator::operator()(std::span<const double> inputs) {
  std::vector<double> outputs(roots_.size());
  (*this)(inputs, outputs);
  return outputs;
}

}  // namespace ecosweep::model
