#include "integrate/brief_switches.hpp"

#include <algorithm>
#include <numbers>
#include <set>

#include "model/graph/term.hpp"

namespace ecosweep::integrate {

BriefSwitches::BriefSwitches(model::Model& model, std::span<const model::Id> rates) {
  using model::Id;
  using model::Op;
  model::Graph& graph = model.graph;
  const std::vector<Id> order = graph.reachable(rates);
  // Under a forcing period, steps are short enough for what depends on the time alone.
  const std::size_t first_input =
      model.forcing_period ? model::Model::state_input(0) : model::Model::kTimeInput;
  std::vector<bool> moves(graph.size());
  for (const Id id : order) {
    const model::Node& node = graph[id];
    moves[id] = node.op == Op::input
                    ? node.input_index() >= first_input && node.input_index() < model.parameter_input(0)
                    : std::ranges::any_of(node.used(), [&](Id operand) { return moves[operand]; });
  }
  const auto compares = [&](Id id) { return moves[id] && has(graph[id].op, model::kCompares); };
  const auto gap_of = [&](Id id) {
    const model::Node node = graph[id];
    return node.op == Op::sign ? node.operands[0]
                               : graph.apply(Op::subtract, node.operands[0], node.operands[1]);
  };

  std::set<Id> gap_nodes;
  std::set<Id> corner_nodes;
  std::set<Id> phases;
  for (const Id id : order) {
    const model::Node node = graph[id];
    // Two comparisons of one quantity, joined by `and`, `or` or a difference.
    const Id first = node.operands[0];
    for (std::size_t k = 1; k < node.used().size() && compares(first); ++k) {
      const Id other = node.operands[k];
      if (compares(other) && graph.inputs_of({&first, 1})[0] == graph.inputs_of({&other, 1})[0])
        gap_nodes.insert({gap_of(first), gap_of(other)});
    }
    const bool jumps = compares(id) || node.op == Op::sign;
    if (!moves[id] || !(jumps || node.op == Op::min || node.op == Op::max)) continue;
    for (const Id below : graph.reachable(node.used())) {
      const model::Node inner = graph[below];
      if (!moves[below]) continue;
      const model::Term operand{&graph, inner.operands[0]};
      if (inner.op == Op::sin || inner.op == Op::cos) {
        phases.insert((operand * (0.5 * std::numbers::inv_pi)).id);
      } else if (inner.op == Op::mod || inner.op == Op::floor) {
        phases.insert(inner.op == Op::mod ? graph.apply(Op::divide, operand.id, inner.operands[1])
                                          : operand.id);
      } else if (inner.op == Op::abs && jumps) {
        corner_nodes.insert(operand.id);
      } else {
        continue;
      }
      gap_nodes.insert(gap_of(id));
    }
  }
  gaps = gap_nodes.size();
  corners = corner_nodes.size();
  for (const std::set<Id>* part : {&gap_nodes, &corner_nodes, &phases})
    nodes.insert(nodes.end(), part->begin(), part->end());
}

}  // namespace ecosweep::integrate
