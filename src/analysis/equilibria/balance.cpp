#include "analysis/equilibria/balance.hpp"

#include "model/graph/term.hpp"

namespace ecosweep::analysis {
namespace {

using model::Op;
using model::Term;

struct Parts {
  Term gains, losses;
  bool definite = true;

  [[nodiscard]] bool positive() const { return losses.graph->is(losses.id, 0); }
  [[nodiscard]] bool negative() const { return gains.graph->is(gains.id, 0); }
};

Parts by_sign(Term value) { return {max(value, 0), max(-value, 0), false}; }

Parts split_operation(Op op, Term value, const Parts& a, const Parts& b, Term second_operand) {
  const Term zero = value.number(0);
  const bool definite = a.definite && b.definite;
  switch (op) {
    case Op::negate:
      return {a.losses, a.gains, definite};
    case Op::add:
      return {a.gains + b.gains, a.losses + b.losses, definite};
    case Op::subtract:
      return {a.gains + b.losses, a.losses + b.gains, definite};
    case Op::multiply:
      return {a.gains * b.gains + a.losses * b.losses, a.gains * b.losses + a.losses * b.gains, definite};
    case Op::divide:
      if (b.positive()) return {a.gains / second_operand, a.losses / second_operand, definite};
      break;
    case Op::exp:
    case Op::cosh:
      return {value, zero, definite && a.positive()};  // Else it may underflow.
    case Op::sqrt:
    case Op::power:
    case Op::expm1:
    case Op::log1p:
    case Op::tanh:
    case Op::atan:
      if (a.positive()) return {value, zero, a.definite};
      if (a.negative() && op != Op::power) return {zero, -value, a.definite};
      break;
    case Op::min:
    case Op::max:
      if (a.positive() && b.positive()) return {value, zero, definite};
      break;
    default:
      break;
  }
  return by_sign(value);
}

}  // namespace

std::vector<Balance> split_rates(model::Graph& graph, std::span<const model::Id> rates,
                                 std::span<const model::StateKind> kinds, bool axis_is_positive) {
  const Term zero{&graph, graph.constant(0)};
  std::vector<Parts> parts(graph.size(), {zero, zero});
  for (const model::Id id : graph.reachable(rates)) {
    const model::Node node = graph[id];
    const Term value{&graph, id};
    if (node.op == Op::constant) {
      parts[id] = node.value < 0 ? Parts{zero, -value} : Parts{value, zero};
    } else if (node.op == Op::input) {
      const std::size_t input = node.input_index();
      const bool positive =
          input < kinds.size() ? kinds[input] == model::StateKind::population : axis_is_positive;
      parts[id] = positive ? Parts{value, zero} : by_sign(value);
    } else {
      const model::Id second = node.operands[operand_count(node.op) > 1 ? 1 : 0];
      parts[id] = split_operation(node.op, value, parts[node.operands[0]], parts[second], {&graph, second});
    }
  }
  std::vector<Balance> balances;
  for (const model::Id rate : rates)
    balances.push_back({parts[rate].gains.id, parts[rate].losses.id, parts[rate].definite});
  return balances;
}

}  // namespace ecosweep::analysis
