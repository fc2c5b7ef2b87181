#include "transform/ramps.hpp"

#include "model/graph/term.hpp"

namespace ecosweep::transform {
namespace {

using model::Id;
using model::Op;
using model::Term;

// Far above the error of a step, so that the ramp is resolved, and far under the accuracy of the figures.
constexpr double kRampWidth = 1e-4;

struct Softened {
  Term value;
  bool on_states = false;
  bool truth = false;  // Whether it lies between 0 and 1, and stands for false and true.
  bool fuzzy = false;  // Whether it can lie strictly between.
};

// For a comparison with zero, the terms of a difference say what is small.
Term size_of(Term side) {
  const model::Node node = (*side.graph)[side.id];
  if (node.op != Op::add && node.op != Op::subtract) return abs(side);
  return abs(Term{side.graph, node.operands[0]}) + abs(Term{side.graph, node.operands[1]});
}

Term ramp(Term sharp, Term lower, Term upper) {
  const Term width = kRampWidth / 2 * (size_of(lower) + size_of(upper));
  return select(2 * abs(upper - lower) < width, 0.5 + (upper - lower) / width, sharp);
}

Softened soften_node(model::Graph& graph, Op op, const Softened& a, const Softened& b, const Softened& c) {
  Softened result{{&graph, graph.apply(op, a.value.id, b.value.id, c.value.id)},
                  a.on_states || b.on_states || c.on_states};
  result.fuzzy = a.fuzzy || b.fuzzy || c.fuzzy;
  switch (op) {
    case Op::less:
    case Op::less_equal:
      result.truth = true;
      // A state that is compared with zero gives a ramp no width.
      result.fuzzy = result.on_states && !(graph.is(a.value.id, 0) && graph[b.value.id].op == Op::input) &&
                     !(graph.is(b.value.id, 0) && graph[a.value.id].op == Op::input);
      if (result.fuzzy) result.value = ramp(result.value, a.value, b.value);
      break;
    case Op::equal:
      result.truth = true;
      if (result.fuzzy && a.truth && b.truth) result.value = 1 - abs(a.value - b.value);
      break;
    case Op::select:
      result.truth = b.truth && c.truth;
      // A branch that is not taken may not be a number, and must then stay out of the result.
      if (a.fuzzy && a.truth) {
        const Term blend = c.value + a.value * (b.value - c.value);
        result.value = select((0 < a.value) * (a.value < 1) * equal(blend, blend), blend,
                              select(0.5 < a.value, b.value, c.value));
      }
      break;
    case Op::subtract:
      result.truth = graph.is(a.value.id, 1) && b.truth;
      break;
    case Op::multiply:
    case Op::min:
    case Op::max:
      result.truth = a.truth && b.truth;
      break;
    default:
      break;
  }
  return result;
}

}  // namespace

std::vector<Id> soften(model::Model& model, const std::vector<Id>& rates) {
  model::Graph& graph = model.graph;
  const Softened none{{&graph, graph.constant(0)}};
  std::vector<Softened> softened(graph.size());
  for (const Id id : graph.reachable(rates)) {
    const model::Node node = graph[id];
    const auto operand = [&](int i) {
      return i < model::operand_count(node.op) ? softened[node.operands[i]] : none;
    };
    if (model::operand_count(node.op) > 0) {
      softened[id] = soften_node(graph, node.op, operand(0), operand(1), operand(2));
    } else {
      const bool state = node.op == Op::input && node.input_index() != model::Model::kTimeInput &&
                         node.input_index() < model.parameter_input(0);
      softened[id] = {{&graph, id}, state, graph.is(id, 0) || graph.is(id, 1)};
    }
  }
  std::vector<Id> result;
  result.reserve(rates.size());
  for (const Id rate : rates) result.push_back(softened[rate].value.id);
  return result;
}

}  // namespace ecosweep::transform
