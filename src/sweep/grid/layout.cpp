#include "sweep/grid/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "model/graph/evaluator.hpp"
#include "sweep/grid/axis.hpp"

namespace ecosweep::sweep {
namespace {

std::string stored_name(const Rule& rule) {
  if (rule.is_start) return "initial_" + rule.name;
  for (const char* name : {"regime", "outcome", "basin", "undecided_fraction", "verdict_time", "attractor",
                           "state", "point", "sample"})
    if (rule.name == name) return "parameter_" + rule.name;
  for (const char* prefix : {"attractor_", "basin_", "regime_", "initial_", "final_", "sweep_", "parameter_"})
    if (rule.name.starts_with(prefix)) return "parameter_" + rule.name;
  return rule.name;
}

class DimensionCounter {
 public:
  // Numbers a new dimension.
  std::size_t add(std::uint64_t size, const text::Place& place) {
    if (count_ == kMaxDimensions)
      text::refuse(place, fmt::format("the sweep is past the limit of {} dimensions", kMaxDimensions),
                   "Sample values in place of axes: leave out their `points`.");
    trajectories_ *= static_cast<double>(size);
    if (trajectories_ > static_cast<double>(kMaxTrajectories))
      text::refuse(place,
                   fmt::format("with this the sweep has {:.3g} trajectories, past the limit of {:g}",
                               trajectories_, static_cast<double>(kMaxTrajectories)),
                   "Axes multiply. Use fewer points, or sample values by leaving out their `points`.");
    return count_++;
  }

 private:
  std::size_t count_ = 0;
  double trajectories_ = 1;
};

// The axes of the parameters or of the starts, then the dimension that their sampled and tabled values share.
std::vector<Dimension> assign_dimensions(std::vector<Rule>& rules, bool starts, std::uint64_t samples,
                                         DimensionCounter& counter) {
  std::vector<Dimension> dimensions;
  std::vector<Rule*> sharing;
  for (Rule& rule : rules) {
    if (rule.is_start != starts || rule.kind == Rule::Kind::formula) continue;
    if (rule.kind == Rule::Kind::tabled) samples = rule.values.size();
    if (rule.is_axis()) {
      rule.dimension = counter.add(rule.points, rule.place);
      dimensions.push_back({stored_name(rule), rule.name, rule.points, {}, rule.logarithmic});
    } else {
      sharing.push_back(&rule);
    }
  }
  if (sharing.empty()) return dimensions;
  const std::size_t shared = counter.add(samples, sharing[0]->place);
  const std::string name = starts ? "sample" : "point";
  dimensions.push_back({name, name, samples, {}, false});
  std::ranges::sort(sharing, {}, &Rule::index);  // The order of [initial] changes no start.
  std::size_t coordinates = 0;
  for (Rule* rule : sharing) {
    rule->dimension = shared;
    if (rule->kind == Rule::Kind::sampled) rule->coordinate = coordinates++;
    if (coordinates > kMaxSampledValues)
      text::refuse(rule->place,
                   fmt::format("the sweep is past the limit of {} sampled values", kMaxSampledValues),
                   "Fix some, or give them in run.parameter_table.");
  }
  return dimensions;
}

std::vector<double> finite_values(const Rule& rule, const model::Graph& graph,
                                  std::span<const double> inputs) {
  std::vector<double> values = model::Evaluator(graph, rule.ids())(inputs);
  for (std::size_t i = 0; i < values.size(); ++i)
    if (!std::isfinite(values[i]))
      text::refuse(rule.formulas[i].place,
                   fmt::format("this value of `{}` is not a finite number", rule.name), kNotFiniteMend);
  return values;
}

void fill_axis(Rule& rule, std::vector<double> given, std::vector<std::string>& warnings) {
  if (rule.logarithmic) check_log_ends(rule, given[0], given[1]);
  const bool spaced = rule.kind == Rule::Kind::spaced;
  if (spaced && rule.points == 1 && given[0] != given[1])
    warnings.push_back(text::message_at(
        rule.place, fmt::format("the axis `{}` has one point, so it holds only `from`", rule.name)));
  rule.values = spaced ? spaced_values(given[0], given[1], rule.points, rule.logarithmic) : given;
  std::ranges::sort(given);
  const std::vector<double>& ordered = spaced ? rule.values : given;
  if (const auto repeat = std::ranges::adjacent_find(ordered); repeat != ordered.end())
    warnings.push_back(text::message_at(
        rule.place, fmt::format("the axis `{}` holds {} more than once", rule.name, *repeat)));
}

SampledValue as_sampled_value(const Rule& rule) {
  SampledValue value{stored_name(rule), rule.name, rule.is_start, rule.index, {}, rule.logarithmic};
  for (std::size_t dimension = 0; dimension < kMaxDimensions; ++dimension)
    if (rule.varies_with[dimension]) value.dimensions.push_back(dimension);
  return value;
}

}  // namespace

void check_log_ends(const Rule& rule, double from, double to, std::string_view context) {
  if ((from > 0 && to > 0) || (from < 0 && to < 0)) return;
  text::refuse(rule.formulas[from > 0 ? 1 : 0].place,
               fmt::format("the log scale of `{}` runs from {} to {}, and so reaches zero{}", rule.name, from,
                           to, context),
               R"(Keep both ends above zero, or remove scale = "log".)");
}

std::vector<Rule> lay_out(std::vector<Rule> rules, const SampleCounts& counts, Plan& plan) {
  const std::vector<std::size_t> order = order_of_evaluation(rules);
  DimensionCounter counter;
  plan.parameter_dimensions = assign_dimensions(rules, false, counts.points, counter);
  plan.start_dimensions = assign_dimensions(rules, true, counts.starts, counter);
  plan.fixed_parameters.resize(plan.model.parameters.size());
  plan.derived_parameters.resize(plan.model.parameters.size());

  std::vector<double> fixed(plan.model.input_count());
  std::vector<const Rule*> rule_of_input(plan.model.input_count());
  for (const std::size_t next : order) {
    Rule& rule = rules[next];
    rule_of_input[rule.input] = &rule;
    for (const std::size_t input : rule.needs) {
      rule.varies_with |= rule_of_input[input]->varies_with;
      if (rule.is_axis() && rule.varies_with.any())
        text::refuse(rule.place,
                     fmt::format("the axis `{}` depends on `{}`, which is not fixed", rule.name,
                                 rule_of_input[input]->name),
                     fmt::format(R"(Sweep a new parameter `share` from 0 to 1, and write {} = "share*{}".)",
                                 rule.name, rule_of_input[input]->name));
    }
    if (rule.is_axis()) {
      fill_axis(rule, finite_values(rule, plan.model.graph, fixed), plan.warnings);
      const std::size_t first_start = plan.parameter_dimensions.size();
      (rule.is_start ? plan.start_dimensions[rule.dimension - first_start]
                     : plan.parameter_dimensions[rule.dimension])
          .values = rule.values;
    }
    if (rule.kind != Rule::Kind::formula) rule.varies_with.set(rule.dimension);
    if (rule.kind == Rule::Kind::formula && !rule.is_start)
      plan.derived_parameters[rule.index] = rule.formulas[0].id;
    if (rule.varies_with.any()) continue;
    fixed[rule.input] = finite_values(rule, plan.model.graph, fixed)[0];
    if (!rule.is_start) plan.fixed_parameters[rule.index] = fixed[rule.input];
  }

  for (const Rule& rule : rules)
    if (rule.kind == Rule::Kind::sampled || rule.kind == Rule::Kind::tabled)
      plan.sampled_values.push_back(as_sampled_value(rule));
  std::vector<Rule> ordered;
  ordered.reserve(rules.size());
  for (const std::size_t next : order) ordered.push_back(std::move(rules[next]));
  return ordered;
}

}  // namespace ecosweep::sweep
