#include "transform/hoist.hpp"

#include <algorithm>

#include "model/graph/term.hpp"

namespace ecosweep::transform {
namespace {

using model::Id;
using model::Op;
using model::Term;

std::vector<bool> find_moving(const model::Graph& graph, const std::vector<Id>& order,
                              const std::function<bool(std::size_t)>& input_moves) {
  std::vector<bool> moving(graph.size());
  for (const Id id : order) {
    const model::Node& node = graph[id];
    moving[id] = node.op == Op::input
                     ? input_moves(node.input_index())
                     : std::ranges::any_of(node.used(), [&](Id operand) { return moving[operand]; });
  }
  return moving;
}

// A value as a constant factor times a moving one.
struct Factors {
  Term constant, moving;

  [[nodiscard]] Term product() const { return constant * moving; }
};

std::vector<Id> regroup(model::Graph& graph, const std::vector<Id>& rates,
                        const std::function<bool(std::size_t)>& input_moves) {
  const std::vector<Id> order = graph.reachable(rates);
  const std::vector<bool> moving = find_moving(graph, order, input_moves);
  std::vector<int> divisions(graph.size());
  std::vector<int> uses(graph.size());
  for (const Id id : order) {
    if (graph[id].op == Op::divide) ++divisions[graph[id].operands[1]];
    for (const Id operand : graph[id].used()) ++uses[operand];
  }
  std::vector<Factors> parts(graph.size());
  const Term one{&graph, graph.constant(1)};
  // A product that is used twice is computed once anyway, so it is not taken apart.
  const auto part = [&](Id id) {
    return uses[id] > 1 && moving[id] ? Factors{one, parts[id].product()} : parts[id];
  };
  for (const Id id : order) {
    const model::Node node = graph[id];
    const auto [a, b, c] = node.operands;
    if (!moving[id]) {
      parts[id] = {{&graph, id}, one};
    } else if (node.op == Op::input) {
      parts[id] = {one, {&graph, id}};
    } else if (node.op == Op::multiply) {
      parts[id] = {part(a).constant * part(b).constant, part(a).moving * part(b).moving};
    } else if (node.op == Op::divide) {
      const Term divisor = part(b).moving;
      parts[id] = {part(a).constant / part(b).constant,
                   divisions[b] > 1 ? part(a).moving * (1 / divisor) : part(a).moving / divisor};
    } else {
      std::array<Id, 3> operands{};
      for (int i = 0; i < model::operand_count(node.op); ++i)
        operands[i] = parts[node.operands[i]].product().id;
      parts[id] = {one, {&graph, graph.apply(node.op, operands[0], operands[1], operands[2])}};
    }
  }
  std::vector<Id> regrouped;
  regrouped.reserve(rates.size());
  for (const Id rate : rates) regrouped.push_back(parts[rate].product().id);
  return regrouped;
}

}  // namespace

Hoisted hoist(model::Graph& graph, const std::vector<Id>& rates,
              const std::function<bool(std::size_t)>& input_moves) {
  Hoisted hoisted{regroup(graph, rates, input_moves), {}};
  const std::vector<Id> order = graph.reachable(hoisted.rates);
  const std::vector<bool> moving = find_moving(graph, order, input_moves);
  std::vector<bool> wanted(graph.size());
  for (const Id rate : hoisted.rates) wanted[rate] = true;
  for (const Id id : order) {
    if (!moving[id]) continue;
    for (const Id operand : graph[id].used()) wanted[operand] = true;
  }
  for (const Id id : order) {
    if (wanted[id] && !moving[id] && graph[id].op != Op::constant) hoisted.coefficients.push_back(id);
  }
  return hoisted;
}

}  // namespace ecosweep::transform
