#include "integrate/methods/taylor.hpp"

#include <algorithm>

namespace ecosweep::integrate {
namespace {

using model::Id;
using model::Op;
using model::Term;

class Expansion {
 public:
  Expansion(jit::Routine& routine, const System& system)
      : routine_(routine), graph_(system.graph()), series_(graph_.size()), companions_(graph_.size()) {}

  Series& operator[](Id id) { return series_[id]; }

  // Appends the next coefficient of a node whose operands have theirs.
  void extend(Id id) {
    const model::Node& node = graph_[id];
    Series& c = series_[id];
    const Series& a = series_[node.operands[0]];
    const Series& b = model::operand_count(node.op) > 1 ? series_[node.operands[1]] : a;
    if (c.empty()) {
      const Id third = model::operand_count(node.op) > 2 ? series_[node.operands[2]][0].id : 0;
      c.push_back({&routine_.graph(), routine_.graph().apply(node.op, a[0].id, b[0].id, third)});
    } else {
      c.push_back(operation(node.op).taylor({a, b, c, companions_[id], c.size()}));
    }
    routine_.compute(c.back());
  }

 private:
  jit::Routine& routine_;
  const model::Graph& graph_;
  std::vector<Series> series_, companions_;
};

}  // namespace

std::optional<std::size_t> taylor_cost(const System& system, int order) {
  for (std::size_t i = 0; i < system.size(); ++i) {
    if (system.is_logarithm(i)) return std::nullopt;
  }
  const auto linear = static_cast<std::size_t>(order);
  const std::vector<Id> nodes = system.graph().reachable(system.rate_nodes());
  const std::vector<bool> moving = system.moving_nodes();
  std::size_t cost = 0;
  for (const Id id : nodes) {
    const model::Node& node = system.graph()[id];
    if (!moving[id] || node.op == Op::input) continue;
    const bool second_moves = model::operand_count(node.op) > 1 && moving[node.operands[1]];
    if (operation(node.op).taylor == nullptr || (node.op == Op::power && second_moves)) return std::nullopt;
    const bool scales = node.op == Op::multiply && !(second_moves && moving[node.operands[0]]);
    cost += scales || node.op == Op::negate || node.op == Op::add || node.op == Op::subtract
                ? linear
                : linear * linear;
  }
  return cost;
}

std::vector<Series> taylor_series(jit::Routine& routine, const System& system, int order,
                                  const std::function<Term(std::size_t)>& input) {
  const model::Graph& graph = system.graph();
  const std::vector<Id> nodes = graph.reachable(system.rate_nodes());
  const std::vector<bool> moving = system.moving_nodes();
  std::vector<Series> states(system.size());
  for (std::size_t i = 0; i < states.size(); ++i) states[i] = {input(i)};
  Expansion expansion(routine, system);
  for (int k = 0; k < order; ++k) {
    for (const Id id : nodes) {
      const model::Node& node = graph[id];
      if (node.op == Op::input && node.input_index() < states.size()) {
        expansion[id].push_back(states[node.input_index()].back());
      } else if (k > 0 && (!moving[id] || node.op == Op::input)) {
        expansion[id].push_back(
            routine.number(moving[id] && k == 1 ? 1 : 0));  // Only the time moves among these.
      } else if (model::operand_count(node.op) == 0) {
        expansion[id].push_back(node.op == Op::input ? input(node.input_index())
                                                     : routine.number(node.value));
      } else {
        expansion.extend(id);
      }
    }
    for (std::size_t i = 0; i < states.size(); ++i)
      states[i].push_back(expansion[system.rate_nodes()[i]].back() * (1.0 / (k + 1)));
  }
  return states;
}

}  // namespace ecosweep::integrate
