#include "model/graph/derivative.hpp"

#include "model/graph/series.hpp"

namespace ecosweep::model {
namespace {

// Builds one new term for each node below `roots`, from the node and the new terms of its operands.
template <class Rule>
std::vector<Id> fold_graph(Graph& graph, std::span<const Id> roots, const std::vector<Id>& order, Rule rule) {
  std::unordered_map<Id, Id> built;
  const Term zero{&graph, graph.constant(0)};
  for (const Id id : order) {
    const Node node = graph[id];
    std::array<Term, 3> operands{zero, zero, zero};
    std::array<Term, 3> below = operands;
    for (int i = 0; i < operand_count(node.op); ++i) {
      operands[i].id = node.operands[i];
      below[i].id = built[node.operands[i]];
    }
    built[id] = rule(node, Term{&graph, id}, operands, below).id;
  }
  std::vector<Id> results;
  results.reserve(roots.size());
  for (const Id root : roots) results.push_back(built[root]);
  return results;
}

std::vector<Id> differentiate_in_order(Graph& graph, std::span<const Id> roots, const std::vector<Id>& order,
                                       const std::unordered_map<std::size_t, Id>& direction) {
  const Term zero{&graph, graph.constant(0)};
  return fold_graph(graph, roots, order,
                    [&](const Node& node, Term f, const auto& operands, const auto& changes) {
                      if (node.op == Op::input) {
                        const auto moving = direction.find(node.input_index());
                        return moving == direction.end() ? zero : Term{&graph, moving->second};
                      }
                      const auto [da, db, dc] = changes;
                      const auto slope = operation(node.op).slope;
                      if (slope == nullptr || (da.id == zero.id && db.id == zero.id && dc.id == zero.id))
                        return zero;
                      return slope({f, operands[0], operands[1], operands[2], da, db, dc});
                    });
}

}  // namespace

std::vector<Id> differentiate_along(Graph& graph, std::span<const Id> roots,
                                    const std::unordered_map<std::size_t, Id>& direction) {
  return differentiate_in_order(graph, roots, graph.reachable(roots), direction);
}

std::vector<Id> differentiate(Graph& graph, std::span<const Id> roots, std::size_t input) {
  return jacobian(graph, roots, input, 1);
}

std::vector<Id> jacobian(Graph& graph, std::span<const Id> roots, std::size_t first, std::size_t count) {
  const std::vector<Id> order = graph.reachable(roots);
  std::vector<Id> entries;
  for (std::size_t input = first; input < first + count; ++input) {
    const auto column = differentiate_in_order(graph, roots, order, {{input, graph.constant(1)}});
    entries.insert(entries.end(), column.begin(), column.end());
  }
  return entries;
}

std::vector<Id> magnitudes(Graph& graph, std::span<const Id> roots) {
  return fold_graph(graph, roots, graph.reachable(roots),
                    [](const Node& node, Term f, const auto& operands, const auto& sizes) {
                      switch (node.op) {
                        case Op::negate:
                          return sizes[0];
                        case Op::add:
                        case Op::subtract:
                          return sizes[0] + sizes[1];
                        case Op::multiply:
                          return sizes[0] * sizes[1];
                        case Op::divide:
                          return sizes[0] / abs(operands[1]);
                        case Op::select:
                          return select(operands[0], sizes[1], sizes[2]);
                        case Op::min:
                          return select(operands[0] < operands[1], sizes[0], sizes[1]);
                        case Op::max:
                          return select(operands[1] < operands[0], sizes[0], sizes[1]);
                        case Op::log:
                        case Op::log10:
                          return abs(f) + 1;
                        default:
                          if (!has(node.op, kInexactZeros)) return abs(f);
                          return abs(f) +
                                 abs(operation(node.op).slope({f, operands[0], f, f, f.number(1), f, f})) *
                                     sizes[0];
                      }
                    });
}

}  // namespace ecosweep::model
