#pragma once

#include <random>
#include <vector>

#include "model/graph/term.hpp"

namespace ecosweep::model {

/// Seeded expressions of a few inputs that use every operation, with operands kept inside its domain.
inline std::vector<model::Id> random_expressions(model::Graph& graph, std::vector<model::Term> pool,
                                                 std::size_t count, unsigned seed, bool smooth) {
  using model::Op;
  std::mt19937 random(seed);
  std::vector<model::Id> made;
  while (made.size() < count) {
    const Op op = operations()[random() % operations().size()].op;
    if (operand_count(op) == 0 || (smooth && (has(op, kJump) || op == Op::select))) continue;
    model::Term a = pool[random() % pool.size()];
    model::Term b = pool[random() % pool.size()] * 0.75 + 0.1;
    const model::Term c = pool[random() % pool.size()];
    if (op == Op::sqrt || op == Op::log || op == Op::log1p || op == Op::log10 || op == Op::power)
      a = a * a + 0.5;
    if (op == Op::asin || op == Op::acos || op == Op::tan) a = a / (1 + a * a);
    if (op == Op::divide || op == Op::mod || op == Op::atan2) b = b * b + 0.3;
    if (op == Op::select) a = max(a < b, (c <= a) * (1 - (b < c)));
    const model::Term value{&graph, graph.apply(op, a.id, b.id, c.id)};
    made.push_back(value.id);
    pool.push_back(3 * value / (2 + value * value) + 0.123 * pool[random() % 2]);
  }
  return made;
}

}  // namespace ecosweep::model
