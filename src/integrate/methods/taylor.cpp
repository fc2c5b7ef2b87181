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
      : routine_(routine),
        graph_(system.graph()),
        zero_(routine.number(0)),
        series_(graph_.size()),
        companions_(graph_.size()) {}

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
      c.push_back(next(node.op, a, b, c, companions_[id]));
    }
    routine_.compute(c.back());
  }

 private:
  // The sum of a[j] b[k - j] weight(j). The terms that wait for the newest coefficients, at both ends, are
  // added last.
  template <class Weight>
  Term convolve(const Series& a, const Series& b, std::size_t k, std::size_t from, std::size_t to,
                Weight weight) {
    Term sum = zero_;
    for (std::size_t j = from + 1; j < to; ++j) sum = sum + weight(j) * a[j] * b[k - j];
    if (from < to) sum = sum + weight(to) * a[to] * b[k - to];
    return from <= to ? sum + weight(from) * a[from] * b[k - from] : sum;
  }
  Term convolve(const Series& a, const Series& b, std::size_t k, std::size_t from, std::size_t to) {
    return convolve(a, b, k, from, to, [](std::size_t) { return 1.0; });
  }
  // The same for a series with itself, from `from` to k - from, where each product occurs twice.
  Term square(const Series& a, std::size_t k, std::size_t from) {
    const Term twice = 2 * convolve(a, a, k, from, (k - 1) / 2);
    return k % 2 == 0 ? twice + a[k / 2] * a[k / 2] : twice;
  }
  // Coefficient k of the c for which c' = factor a'.
  Term chain(const Series& a, const Series& factor, std::size_t k) {
    return convolve(a, factor, k, 1, k, [](std::size_t j) { return static_cast<double>(j); }) *
           (1 / static_cast<double>(k));
  }

  Term next(Op op, const Series& a, const Series& b, const Series& c, Series& companion) {
    const std::size_t k = c.size();
    switch (op) {
      case Op::negate:
        return -a[k];
      case Op::add:
        return a[k] + b[k];
      case Op::subtract:
        return a[k] - b[k];
      case Op::multiply:
        return &a == &b ? square(a, k, 0) : convolve(a, b, k, 0, k);
      case Op::divide:
        return (a[k] - convolve(b, c, k, 1, k)) * (1 / b[0]);
      case Op::sqrt:
        return (a[k] - square(c, k, 1)) * (0.5 / c[0]);
      case Op::exp:
        return chain(a, c, k);
      case Op::expm1:
        companion.push_back(k == 1 ? c[0] + 1 : c[k - 1]);
        return chain(a, companion, k);
      case Op::log:
      case Op::log1p: {
        const Term equilibrium =
            convolve(c, a, k, 1, k - 1, [](std::size_t j) { return static_cast<double>(j); });
        return (a[k] - equilibrium * (1 / static_cast<double>(k))) * (1 / (op == Op::log ? a[0] : 1 + a[0]));
      }
      case Op::sin:
      case Op::cos:  // The companion is the derivative: the cosine, or minus the sine.
        companion.push_back(k > 1 ? -chain(a, c, k - 1)
                                  : (op == Op::sin ? call(Op::cos, a[0]) : -call(Op::sin, a[0])));
        return chain(a, companion, k);
      default:  // A constant power: a c' = b c a'.
        return ((b[0] + 1) * chain(a, c, k) - convolve(a, c, k, 1, k)) * (1 / a[0]);
    }
  }

  jit::Routine& routine_;
  const model::Graph& graph_;
  Term zero_;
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
    constexpr std::array kSmooth{Op::negate, Op::add,   Op::subtract, Op::multiply, Op::divide, Op::sqrt,
                                 Op::exp,    Op::expm1, Op::log,      Op::log1p,    Op::sin,    Op::cos};
    if (std::ranges::count(kSmooth, node.op) == 0 && (node.op != Op::power || second_moves))
      return std::nullopt;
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
