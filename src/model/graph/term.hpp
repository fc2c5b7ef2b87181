// Arithmetic on graph nodes, so that code which builds a formula reads like the formula.
#pragma once

#include "model/graph/graph.hpp"

namespace ecosweep::model {

struct Term {
  Graph* graph = nullptr;
  Id id = 0;

  [[nodiscard]] Term number(double value) const { return {graph, graph->constant(value)}; }
};

inline Term call(Op op, Term a) { return {a.graph, a.graph->apply(op, a.id)}; }
inline Term call(Op op, Term a, Term b) { return {a.graph, a.graph->apply(op, a.id, b.id)}; }
inline Term select(Term condition, Term a, Term b) {
  return {a.graph, a.graph->apply(Op::select, condition.id, a.id, b.id)};
}
inline Term operator-(Term a) { return call(Op::negate, a); }
inline Term abs(Term a) { return call(Op::abs, a); }
inline Term floor(Term a) { return call(Op::floor, a); }
/// Of two conditions.
inline Term both(Term a, Term b) { return call(Op::multiply, a, b); }

#define ECOSWEEP_BINARY(name, op)                                         \
  inline Term name(Term a, Term b) { return call(op, a, b); }             \
  inline Term name(Term a, double b) { return call(op, a, a.number(b)); } \
  inline Term name(double a, Term b) { return call(op, b.number(a), b); }
ECOSWEEP_BINARY(operator+, Op::add)
ECOSWEEP_BINARY(operator-, Op::subtract)
ECOSWEEP_BINARY(operator*, Op::multiply)
ECOSWEEP_BINARY(operator/, Op::divide)
ECOSWEEP_BINARY(operator<, Op::less)
ECOSWEEP_BINARY(operator<=, Op::less_equal)
ECOSWEEP_BINARY(equal, Op::equal)
ECOSWEEP_BINARY(min, Op::min)
ECOSWEEP_BINARY(max, Op::max)
#undef ECOSWEEP_BINARY

}  // namespace ecosweep::model
