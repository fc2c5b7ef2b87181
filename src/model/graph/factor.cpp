#include "model/graph/factor.hpp"

#include <algorithm>
#include <limits>

#include "model/graph/term.hpp"

namespace ecosweep::model {
namespace {

// How an expression behaves as x nears zero: like x to the power `order`, and what is left after dividing it
// by x.
struct Behaviour {
  double order = 0;
  std::optional<Term> quotient;
};

Behaviour of_power(Term base, Term exponent, const Behaviour& below) {
  const auto value = base.graph->constant_value(exponent.id);
  // An exponent that varies may be anything from zero up.
  if (!value) return {};
  Behaviour result{*value == 0 ? 0 : below.order * *value, {}};
  if (below.quotient && *value >= 1) result.quotient = *below.quotient * call(Op::power, base, exponent - 1);
  return result;
}

Behaviour of_node(Op op, Term f, const std::array<Term, 3>& operands, const std::array<Behaviour, 3>& below) {
  const auto [a, b, c] = operands;
  const auto& [first, second, third] = below;
  Behaviour result;
  switch (op) {
    case Op::negate:
    case Op::abs:
      result.order = first.order;
      if (first.quotient) result.quotient = call(op, *first.quotient);
      break;
    case Op::add:
    case Op::subtract:
    case Op::min:
    case Op::max:
      result.order = std::min(first.order, second.order);
      if (first.quotient && second.quotient) result.quotient = call(op, *first.quotient, *second.quotient);
      break;
    case Op::multiply:
      result.order = first.order + second.order;
      if (first.quotient && second.order >= 0) {
        result.quotient = *first.quotient * b;
      } else if (second.quotient && first.order >= 0) {
        result.quotient = a * *second.quotient;
      }
      break;
    case Op::divide:
      result.order = first.order - second.order;
      if (first.quotient && second.order <= 0) result.quotient = *first.quotient / b;
      break;
    case Op::sqrt:
      result.order = first.order / 2;
      break;
    case Op::power:
      return of_power(a, b, first);
    case Op::select:
      result.order = std::min(second.order, third.order);
      if (second.quotient && third.quotient) result.quotient = select(a, *second.quotient, *third.quotient);
      break;
    default:
      if (!has(op, kLeavesZero)) break;
      result.order = std::max(first.order, 0.0);
      if (first.quotient) {
        // Below this the ratio is one to the last digit, and its derivative would be rounding noise.
        constexpr double kNegligible = 1e-16;
        result.quotient = *first.quotient * select(abs(a) < kNegligible, f.number(1), f / a);
      }
  }
  return result;
}

}  // namespace

std::optional<Id> factor_out(Graph& graph, Id root, std::size_t input) {
  const Id x = graph.input(input);
  const Term zero{&graph, graph.constant(0)};
  std::unordered_map<Id, Behaviour> behaviours;
  for (const Id id : graph.reachable({&root, 1})) {
    const Node node = graph[id];
    std::array<Term, 3> operands{zero, zero, zero};
    std::array<Behaviour, 3> below{};
    for (int i = 0; i < operand_count(node.op); ++i) {
      operands[i].id = node.operands[i];
      below[i] = behaviours[node.operands[i]];
    }
    if (id == x) {
      behaviours[id] = {1, zero.number(1)};
    } else if (id == zero.id) {
      behaviours[id] = {std::numeric_limits<double>::infinity(), zero};
    } else {
      behaviours[id] = of_node(node.op, {&graph, id}, operands, below);
    }
  }
  const std::optional<Term> quotient = behaviours[root].quotient;
  if (!quotient) return std::nullopt;
  return quotient->id;
}

}  // namespace ecosweep::model
