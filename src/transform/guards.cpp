#include "transform/guards.hpp"

#include <algorithm>

#include "model/graph/factor.hpp"
#include "model/graph/term.hpp"

namespace ecosweep::transform {
namespace {

using model::Id;
using model::Op;
using model::Term;

// A comparison of a sum of populations with zero.
struct Guard {
  Id node = 0, sum = 0;
  std::vector<std::size_t> members;
  bool if_present = true;  // Its value where the sum is positive,
  bool inclusive = false;  // and whether that holds at zero too.
};

std::optional<std::size_t> population_of(const model::Model& model, const model::Node& node) {
  if (node.op != Op::input || node.input_index() == model::Model::kTimeInput) return std::nullopt;
  const std::size_t state = node.input_index() - model::Model::state_input(0);
  if (state >= model.states.size() || model.states[state].kind != model::StateKind::population)
    return std::nullopt;
  return state;
}

// Whether a node is made of populations and positive numbers by sums and products.
bool is_never_negative(const model::Model& model, Id root) {
  return std::ranges::all_of(model.graph.reachable({&root, 1}), [&](Id id) {
    const model::Node& node = model.graph[id];
    return node.op == Op::add || node.op == Op::multiply || (node.op == Op::constant && node.value > 0) ||
           population_of(model, node);
  });
}

std::optional<Guard> as_guard(const model::Model& model, Id id) {
  const model::Node& node = model.graph[id];
  if (!has(node.op, model::kCompares)) return std::nullopt;
  const bool zero_first = model.graph.is(node.operands[0], 0);
  if (!zero_first && !model.graph.is(node.operands[1], 0)) return std::nullopt;
  Guard guard{id,
              node.operands[zero_first ? 1 : 0],
              {},
              zero_first && node.op != Op::equal,
              node.op == (zero_first ? Op::less_equal : Op::less)};
  for (const Id part : model.graph.reachable({&guard.sum, 1})) {
    const std::optional<std::size_t> state = population_of(model, model.graph[part]);
    if (state) guard.members.push_back(*state);
    if (!state && model.graph[part].op != Op::add) return std::nullopt;
  }
  return guard;
}

std::vector<Guard> guards_in(const model::Model& model, std::span<const Id> roots) {
  std::vector<Guard> guards;
  for (const Id id : model.graph.reachable(roots)) {
    if (std::optional<Guard> guard = as_guard(model, id)) guards.push_back(std::move(*guard));
  }
  return guards;
}

std::vector<Id> decide(model::Graph& graph, std::span<const Id> roots, std::span<const Guard> guards,
                       bool present) {
  std::unordered_map<Id, Id> values;
  for (const Guard& guard : guards) values[guard.node] = graph.constant(guard.if_present == present ? 1 : 0);
  return graph.rewrite(graph, roots, std::move(values));
}

// A guard may also have kept out 0/0.
Id zero_if_undefined(Term term) {
  const std::vector<Id> parts = term.graph->reachable({&term.id, 1});
  const bool divides =
      std::ranges::any_of(parts, [&](Id part) { return (*term.graph)[part].op == Op::divide; });
  return divides ? select(equal(term, term), term, term.number(0)).id : term.id;
}

// max(x*g, 0) is x*max(g, 0), which has the right slope at x = 0.
Id clamp_per_head(model::Model& model, Id clamp, Id term) {
  model::Graph& graph = model.graph;
  const Term one{&graph, graph.constant(1)};
  Term populations = one;
  for (const std::size_t input : graph.inputs_of({&term, 1})) {
    const Id x = graph.input(input);
    const std::optional<Id> quotient =
        population_of(model, graph[x]) ? factor_out(graph, term, input) : std::nullopt;
    if (!quotient) continue;
    term = *quotient;
    populations = populations * Term{&graph, x};
  }
  return populations.id == one.id ? clamp : zero_if_undefined(populations * max(Term{&graph, term}, 0));
}

// `id` chooses or multiplies by a condition, which may join several guards.
Id without_idle_guard(model::Model& model, Id id, Id condition) {
  model::Graph& graph = model.graph;
  for (const Guard& guard : guards_in(model, {&condition, 1})) {
    if (guard.members.size() != 1 || !graph.is(decide(graph, {&id, 1}, {&guard, 1}, false)[0], 0)) continue;
    const Term present{&graph, decide(graph, {&id, 1}, {&guard, 1}, true)[0]};
    if (!factor_out(graph, present.id, model::Model::state_input(guard.members[0]))) continue;
    id = zero_if_undefined(present);
  }
  return id;
}

Id simplify_guarded(model::Model& model, Id id) {
  const model::Node node = model.graph[id];
  const auto [a, b, c] = node.operands;
  if (node.op == Op::abs && is_never_negative(model, a)) return a;
  if (node.op == Op::sign && is_never_negative(model, a)) return (0 < Term{&model.graph, a}).id;
  if (node.op == Op::select) return without_idle_guard(model, id, a);
  for (const auto& [one, other] : {std::pair{a, b}, std::pair{b, a}}) {
    if (node.op == Op::max && model.graph.is(other, 0))
      return is_never_negative(model, one) ? one : clamp_per_head(model, id, one);
    if (node.op == Op::multiply && has(model.graph[one].op, model::kCompares))
      return without_idle_guard(model, id, one);
  }
  return id;
}

}  // namespace

std::vector<Id> drop_idle_guards(model::Model& model, const std::vector<Id>& rates) {
  model::Graph& graph = model.graph;
  std::vector<Id> plain(graph.size());
  for (const Id id : graph.reachable(rates)) {
    model::Node node = graph[id];
    for (int i = 0; i < operand_count(node.op); ++i) node.operands[i] = plain[node.operands[i]];
    const auto [a, b, c] = node.operands;
    plain[id] = node.used().empty() ? id : simplify_guarded(model, graph.apply(node.op, a, b, c));
  }
  std::vector<Id> result;
  result.reserve(rates.size());
  for (const Id rate : rates) result.push_back(plain[rate]);
  return result;
}

Id assume_present(model::Model& model, Id rate, std::size_t state) {
  std::vector<Guard> guards = guards_in(model, {&rate, 1});
  std::erase_if(guards, [&](const Guard& guard) { return std::ranges::count(guard.members, state) == 0; });
  return guards.empty() ? rate : decide(model.graph, {&rate, 1}, guards, true)[0];
}

Id growth_when_rare(model::Model& model, Id growth, std::size_t state) {
  // Its multiples in a rate are still normal numbers.
  constexpr double kLeastPopulation = 1e-280;
  model::Graph& graph = model.graph;
  const Term x{&graph, graph.input(model::Model::state_input(state))};
  for (const Id id : graph.reachable({&growth, 1})) {
    const model::Node node = graph[id];
    const auto has_factor = [&](Id operand) {
      return factor_out(graph, operand, model::Model::state_input(state)).has_value();
    };
    if (node.op == Op::divide && has_factor(node.operands[1]) && has_factor(node.operands[0]))
      return graph.rewrite(graph, {&growth, 1}, {{x.id, max(x, kLeastPopulation).id}})[0];
  }
  return growth;
}

std::vector<Id> slide_along_zero(model::Model& model, std::vector<Id> rates, std::size_t state) {
  model::Graph& graph = model.graph;
  const auto on_others = [&](const Guard& guard) { return guard.members != std::vector{state}; };
  if (std::ranges::all_of(guards_in(model, {&rates[state], 1}), on_others)) return rates;
  std::vector<Guard> guards = guards_in(model, rates);
  std::erase_if(guards, on_others);
  const std::vector<Id> present = decide(graph, rates, guards, true);
  const std::vector<Id> absent = decide(graph, rates, guards, false);
  const Term drawn{&graph, present[state]};
  const Term fed{&graph, absent[state]};
  const Term leaves = std::ranges::any_of(guards, &Guard::inclusive) ? 0 <= drawn : (0 < fed) * (0 <= drawn);
  const Term is_there = max(0 < Term{&graph, guards[0].sum}, leaves);
  for (std::size_t i = 0; i < rates.size(); ++i) {
    const Term with{&graph, present[i]};
    const Term without{&graph, absent[i]};
    if (i == state) {
      rates[i] = select(max(is_there, with <= 0), with, without).id;
    } else if (with.id != without.id) {
      const Term at_zero =
          select((drawn < 0) * (0 < fed), without + fed / (fed - drawn) * (with - without), without);
      rates[i] = select(max(is_there, equal(with, without)), with, at_zero).id;
    }
  }
  return rates;
}

Id guard_own_ratios(model::Model& model, Id rate, std::size_t state,
                    std::vector<std::vector<std::size_t>>& divisors) {
  model::Graph& graph = model.graph;
  std::unordered_map<Id, Id> guarded;
  for (const Id id : graph.reachable({&rate, 1})) {
    const model::Node node = graph[id];
    if (node.op != Op::divide) continue;
    for (const std::size_t input : graph.inputs_of({&node.operands[1], 1})) {
      const std::optional<std::size_t> other = population_of(model, graph[graph.input(input)]);
      if (!other || *other == state || !factor_out(graph, node.operands[1], input) ||
          !factor_out(graph, node.operands[0], model::Model::state_input(state)))
        continue;
      guarded[id] = zero_if_undefined({&graph, id});
      divisors.push_back({state, *other});
    }
  }
  return guarded.empty() ? rate : graph.rewrite(graph, {&rate, 1}, std::move(guarded))[0];
}

std::vector<std::vector<std::size_t>> guarded_divisors(const model::Model& model,
                                                       const std::vector<Id>& rates) {
  std::vector<std::vector<std::size_t>> sums;
  const std::vector<Id> nodes = model.graph.reachable(rates);
  for (Guard& guard : guards_in(model, rates)) {
    const auto divides = [&](Id id) {
      return model.graph[id].op == Op::divide && model.graph[id].operands[1] == guard.sum;
    };
    if (guard.members.size() > 1 && std::ranges::any_of(nodes, divides))
      sums.push_back(std::move(guard.members));
  }
  return sums;
}

}  // namespace ecosweep::transform
