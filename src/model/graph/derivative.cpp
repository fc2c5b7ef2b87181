#include "model/graph/derivative.hpp"

#include <numbers>

#include "model/graph/term.hpp"

namespace ecosweep::model {
namespace {

// The derivative of f = op(a) by a.
Term slope_of(Op op, Term f, Term a) {
  switch (op) {
    case Op::negate:
      return f.number(-1);
    case Op::sqrt:
      return 0.5 / f;
    case Op::exp:
      return f;
    case Op::expm1:
      return f + 1;
    case Op::log:
      return 1 / a;
    case Op::log1p:
      return 1 / (1 + a);
    case Op::log10:
      return std::numbers::log10e / a;
    case Op::sin:
      return call(Op::cos, a);
    case Op::cos:
      return -call(Op::sin, a);
    case Op::tan:
      return 1 + f * f;
    case Op::asin:
      return 1 / call(Op::sqrt, 1 - a * a);
    case Op::acos:
      return -1 / call(Op::sqrt, 1 - a * a);
    case Op::atan:
      return 1 / (1 + a * a);
    case Op::sinh:
      return call(Op::cosh, a);
    case Op::cosh:
      return call(Op::sinh, a);
    case Op::tanh:
      return 1 - f * f;
    case Op::erf:
      return 2 * std::numbers::inv_sqrtpi * call(Op::exp, -(a * a));
    case Op::abs:
      return call(Op::sign, a);
    default:
      return f.number(0);
  }
}

Term chain_rule(Op op, Term f, const std::array<Term, 3>& operands, const std::array<Term, 3>& changes) {
  const auto [a, b, c] = operands;
  const auto [da, db, dc] = changes;
  const Term zero = f.number(0);
  switch (op) {
    case Op::add:
      return da + db;
    case Op::subtract:
      return da - db;
    case Op::multiply:
      return da * b + a * db;
    case Op::divide:
      return (da - f * db) / b;
    case Op::power:  // Written so that a base of zero gives the limit, not 0/0.
      return select(equal(b, 0), zero, b * call(Op::power, a, b - 1)) * da +
             select(equal(f, 0), zero, f * call(Op::log, a)) * db;
    case Op::atan2:
      return (da * b - a * db) / (a * a + b * b);
    case Op::min:
      return select(a < b, da, db);
    case Op::max:
      return select(b < a, da, db);
    case Op::mod:
      return da - db * call(Op::floor, a / b);
    case Op::select:
      return select(a, db, dc);
    default:
      return operand_count(op) == 1 ? slope_of(op, f, a) * da : zero;
  }
}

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
                      if (changes[0].id == zero.id && changes[1].id == zero.id && changes[2].id == zero.id)
                        return zero;
                      return chain_rule(node.op, f, operands, changes);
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
                        // These have zeros that no double hits exactly.
                        case Op::sin:
                        case Op::cos:
                        case Op::tan:
                        case Op::tanh:
                        case Op::expm1:
                          return abs(f) + abs(slope_of(node.op, f, operands[0])) * sizes[0];
                        case Op::log:
                        case Op::log10:
                          return abs(f) + 1;
                        default:
                          return abs(f);
                      }
                    });
}

}  // namespace ecosweep::model
