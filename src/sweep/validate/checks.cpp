#include "sweep/validate/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/graph/evaluator.hpp"
#include "model/xppaut/xppaut.hpp"
#include "sweep/validate/probes.hpp"

namespace ecosweep::sweep {
namespace {

/// Enough to cover every cell of most axes, in about a millisecond.
constexpr std::size_t kValueProbes = 16'384;

// Evaluates the ends of sampled ranges along with the probes.
class RangeEnds {
 public:
  RangeEnds(const model::Graph& graph, const std::vector<Rule>& rules) {
    std::vector<model::Id> ids;
    for (const Rule& rule : rules) {
      first_.push_back(ids.size());
      if (rule.kind == Rule::Kind::sampled) ids.insert(ids.end(), {rule.formulas[0].id, rule.formulas[1].id});
    }
    evaluator_ = model::Evaluator(graph, ids);
    values_.resize(ids.size());
  }

  void update(std::span<const double> inputs) { evaluator_(inputs, values_); }
  [[nodiscard]] double from(std::size_t rule) const { return values_[first_[rule]]; }
  [[nodiscard]] double to(std::size_t rule) const { return values_[first_[rule] + 1]; }

 private:
  model::Evaluator evaluator_;
  std::vector<std::size_t> first_;
  std::vector<double> values_;
};

// Calls `visit` with each rule's least value at each probe, after refusing what is not finite.
void for_each_least_value(const Plan& plan, const std::vector<Rule>& rules, std::size_t most,
                          const std::function<void(const Rule&, double, std::span<const double>)>& visit) {
  std::size_t cost = 0;
  for (const Rule& rule : rules)
    cost += 1 + (rule.is_axis() ? 0 : plan.model.graph.reachable(rule.ids()).size());
  RangeEnds ends(plan.model.graph, rules);
  bool first = true;
  for_each_probe(plan, affordable_probes(cost, most), [&](std::span<const double> inputs) {
    ends.update(inputs);
    for (std::size_t i = 0; i < rules.size(); ++i) {
      const Rule& rule = rules[i];
      if (!first && (rule.varies_with.none() || !rule.values.empty())) continue;
      double least = rule.values.empty() ? inputs[rule.input] : std::ranges::min(rule.values);
      if (rule.kind == Rule::Kind::sampled && std::isfinite(ends.from(i)) && std::isfinite(ends.to(i))) {
        if (rule.logarithmic && !(ends.to(i) / ends.from(i) > 0 && ends.from(i) != 0))
          check_log_ends(rule, ends.from(i), ends.to(i), where_inputs(plan, rule.needs, inputs));
        least = std::min(ends.from(i), ends.to(i));
      }
      if (!std::isfinite(inputs[rule.input]))
        text::refuse(
            rule.place,
            fmt::format("`{}` is not a finite number{}", rule.name, where_inputs(plan, rule.needs, inputs)),
            kNotFiniteMend);
      visit(rule, least, inputs);
    }
    first = false;
  });
}

void check_bounds(const Plan& plan, const std::vector<Bound>& bounds) {
  if (bounds.empty()) return;
  std::vector<model::Id> ids(bounds.size());
  std::ranges::transform(bounds, ids.begin(), [](const Bound& bound) { return bound.formula.id; });
  model::Evaluator evaluate(plan.model.graph, ids);
  std::vector<double> values(ids.size());
  for_each_probe(
      plan, affordable_probes(plan.model.graph.size(), kValueProbes), [&](std::span<const double> inputs) {
        evaluate(inputs, values);
        for (std::size_t i = 0; i < ids.size(); ++i) {
          const Bound& bound = bounds[i];
          if (std::isfinite(values[i]) && (values[i] > 0 || (values[i] == 0 && bound.may_be_zero))) continue;
          text::refuse(bound.formula.place,
                       fmt::format("`{}` is {}{}", bound.key, values[i],
                                   where_inputs(plan, plan.model.graph.inputs_of({&ids[i], 1}), inputs)),
                       bound.may_be_zero ? "It must be a finite number, 0 or more."
                                         : "It must be a finite number above 0.");
        }
      });
}

}  // namespace

void check_values(const Plan& plan, const std::vector<Rule>& rules, const std::vector<Bound>& bounds) {
  for_each_least_value(
      plan, rules, kValueProbes, [&](const Rule& rule, double least, std::span<const double> inputs) {
        if (least >= 0 || !rule.is_start ||
            plan.model.states[rule.index].kind != model::StateKind::population)
          return;
        text::refuse(
            rule.place,
            fmt::format("the population `{}` would have a negative start, {:g}{}", rule.name, least,
                        where_inputs(plan, rule.needs, inputs)),
            fmt::format(
                R"(Start it at 0 or above. If it may be negative, write real = ["{}"] under [model].)",
                rule.name));
      });
  check_bounds(plan, bounds);
}

void warn_of_idle_parameters(Plan& plan, const std::vector<Rule>& rules, const std::vector<Bound>& bounds) {
  std::vector<model::Id> roots = plan.model.rates();
  for (const Bound& bound : bounds) roots.push_back(bound.formula.id);
  std::vector<bool> matters(plan.model.input_count());
  for (const std::size_t input : plan.model.graph.inputs_of(roots)) matters[input] = true;
  for (auto rule = rules.rbegin(); rule != rules.rend(); ++rule)
    if (rule->is_start || matters[rule->input])
      for (const std::size_t input : rule->needs) matters[input] = true;
  constexpr std::size_t kMostWarnings = 50;
  for (const Rule& rule : rules)
    if (!rule.is_start && rule.kind != Rule::Kind::formula && !matters[rule.input] &&
        plan.warnings.size() < kMostWarnings)
      plan.warnings.push_back(text::message_at(
          rule.place, fmt::format("`{}` is swept, but the equations never use it", rule.name),
          "Check its spelling, or fix it at one value."));
}

void choose_populations(Plan& plan, const std::vector<Rule>& rules) {
  std::vector<model::State>& states = plan.model.states;
  std::vector<bool> candidates(states.size());
  for (std::size_t i = 0; i < states.size(); ++i)
    candidates[i] = states[i].kind == model::StateKind::population;
  for_each_least_value(plan, rules, kValueProbes,
                       [&](const Rule& rule, double least, std::span<const double>) {
                         if (rule.is_start && least < 0) candidates[rule.index] = false;
                       });
  constexpr std::size_t kParameterSets = 64;
  const auto cursor = plan.make_cursor();
  std::vector<std::vector<double>> sets;
  for (const std::uint64_t point : spread_indices(plan.parameter_dimensions, kParameterSets))
    cursor->parameters(point, sets.emplace_back(plan.model.parameters.size()));
  const std::vector<bool> populations = model::find_populations(plan.model, candidates, sets);
  for (std::size_t i = 0; i < states.size(); ++i)
    if (!populations[i] && states[i].kind == model::StateKind::population)
      states[i].kind = model::StateKind::real;
}

}  // namespace ecosweep::sweep
