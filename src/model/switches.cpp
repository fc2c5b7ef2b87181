#include "model/switches.hpp"

#include <algorithm>

#include "model/graph/derivative.hpp"
#include "model/graph/term.hpp"

namespace ecosweep::model {
namespace {

class SwitchFinder {
 public:
  explicit SwitchFinder(Model& model) : model_(model), graph_(model.graph) {}

  // The moments at which `gap` changes sign, if they follow from the parameters alone.
  std::vector<Switch> zeros_of(Id gap) {
    if (const auto line = as_line(gap, Model::kTimeInput))
      return {{(-line->offset / line->slope).id, std::nullopt}};
    for (const Id id : graph_.reachable({&gap, 1})) {
      const Node node = graph_[id];
      if (node.op == Op::abs) {  // abs(t - centre) < width has the zeros of both its branches.
        auto zeros = zeros_of(with(gap, id, node.operands[0]));
        const auto more = zeros_of(with(gap, id, graph_.apply(Op::negate, node.operands[0])));
        if (zeros.empty() || more.empty()) continue;
        zeros.insert(zeros.end(), more.begin(), more.end());
        return zeros;
      }
      if (node.op != Op::mod || !of_parameters(node.operands[1])) continue;
      const std::size_t phase = model_.input_count() + 1;
      const auto inner = as_line(node.operands[0], Model::kTimeInput);
      const auto outer = as_line(with(gap, id, graph_.input(phase)), phase);
      if (!inner || !outer) continue;
      const Id period = abs(Term{&graph_, node.operands[1]} / inner->slope).id;
      return {{(-inner->offset / inner->slope).id, period},
              {((-outer->offset / outer->slope - inner->offset) / inner->slope).id, period}};
    }
    return {};
  }

 private:
  struct Line {
    Term slope, offset;
  };

  Id with(Id root, Id old_node, Id new_node) {
    return graph_.rewrite(graph_, {&root, 1}, {{old_node, new_node}})[0];
  }

  [[nodiscard]] bool of_parameters(Id id) const {
    return std::ranges::all_of(graph_.inputs_of({&id, 1}), [&](std::size_t input) {
      return input >= model_.parameter_input(0) && input < model_.input_count();
    });
  }

  std::optional<Line> as_line(Id root, std::size_t input) {
    for (const Id id : graph_.reachable({&root, 1})) {
      if (!has(graph_[id].op, kRational) && !of_parameters(id)) return std::nullopt;
    }
    const Id slope = differentiate(graph_, {&root, 1}, input)[0];
    const Id offset = with(root, graph_.input(input), graph_.constant(0));
    if (graph_.is(slope, 0) || !of_parameters(slope) || !of_parameters(offset)) return std::nullopt;
    return Line{{&graph_, slope}, {&graph_, offset}};
  }

  Model& model_;
  Graph& graph_;
};

}  // namespace

TimeUse find_time_use(Model& model) {
  Graph& graph = model.graph;
  const std::vector<Id> rates = model.rates();
  const Id time = graph.input(Model::kTimeInput);
  const Id held_time = graph.input(model.input_count());
  enum Dependence : std::uint8_t { kOnTime = 1, kOnStates = 2 };
  std::vector<std::uint8_t> depends(graph.size());
  std::unordered_map<Id, Id> held;
  SwitchFinder finder(model);
  TimeUse use;
  for (const Id id : graph.reachable(rates)) {
    const Node node = graph[id];
    if (node.op == Op::input && node.input_index() < model.parameter_input(0))
      depends[id] = id == time ? kOnTime : kOnStates;
    for (const Id operand : node.used()) depends[id] |= depends[operand];
    const bool compares = has(node.op, kCompares);
    if (depends[id] != kOnTime || (!compares && node.op != Op::sign)) continue;
    const auto zeros = finder.zeros_of(
        compares ? graph.apply(Op::subtract, node.operands[0], node.operands[1]) : node.operands[0]);
    if (zeros.empty()) continue;
    held[id] = graph.rewrite(graph, {&id, 1}, {{time, held_time}})[0];
    use.switches.insert(use.switches.end(), zeros.begin(), zeros.end());
  }
  use.rates = graph.rewrite(graph, rates, std::move(held));
  use.outside_switches = std::ranges::binary_search(graph.reachable(use.rates), time);
  use.recurring = std::ranges::any_of(use.switches, [](const Switch& s) { return s.period.has_value(); });
  return use;
}

}  // namespace ecosweep::model
