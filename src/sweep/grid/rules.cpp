#include "sweep/grid/rules.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sweep/file/sections.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

void read_range(const Value& entry, model::Equations& equations, model::Uses uses, Rule& rule) {
  static const std::vector<std::string> keys = {"from", "to", "points", "scale"};
  entry.allow_only(keys, fmt::format("the range of `{}`", entry.key));
  for (const char* end : {"from", "to"}) {
    const Value* value = entry.find(end);
    if (value == nullptr)
      text::refuse(
          entry.place, fmt::format("the range of `{}` has no `{}`", entry.key, end),
          "Write { from = 0, to = 1, points = 101 } for an axis, or leave out `points` to sample it.");
    rule.formulas.push_back(read_formula(*value, equations, uses));
  }
  if (const Value* scale = entry.find("scale")) {
    rule.logarithmic = scale->string() == "log";
    if (!rule.logarithmic && scale->string() != "linear")
      text::refuse(scale->place, fmt::format("unknown scale `{}`", scale->string()),
                   R"(Write "log" or "linear".)");
  }
  const Value* points = entry.find("points");
  rule.kind = points != nullptr ? Rule::Kind::spaced : Rule::Kind::sampled;
  if (points != nullptr) rule.points = points->whole_number(1, kMaxAxisPoints);
}

void read_entry(const Value& entry, model::Equations& equations, Rule& rule) {
  const model::Uses uses = rule.is_start ? model::Uses::parameters_and_states : model::Uses::parameters;
  if (entry.kind == Value::Kind::table) return read_range(entry, equations, uses, rule);
  if (entry.kind != Value::Kind::list) return rule.formulas.push_back(read_formula(entry, equations, uses));
  if (entry.items.empty())
    text::refuse(entry.place, fmt::format("the axis `{}` has no values", entry.key), "List at least one.");
  rule.kind = Rule::Kind::list;
  rule.points = entry.items.size();
  for (const Value& item : entry.items) rule.formulas.push_back(read_formula(item, equations, uses));
}

Rule rule_for(const model::Model& model, bool is_start, std::size_t index, const text::Place& place) {
  Rule rule;
  rule.name = is_start ? model.states[index].name : model.parameters[index];
  rule.place = place;
  rule.is_start = is_start;
  rule.index = index;
  rule.input = is_start ? model::Model::state_input(index) : model.parameter_input(index);
  return rule;
}

// A large helper is evaluated afresh for every value that names it, so the total needs a limit of its own.
void find_needs(const model::Graph& graph, std::vector<Rule>& rules) {
  constexpr std::size_t kMaxValueOperations = 4 * model::kMaxOperations;
  std::size_t operations = 0;
  for (Rule& rule : rules) {
    const std::vector<model::Id> nodes = graph.reachable(rule.ids());
    for (const model::Id id : nodes)
      if (graph[id].op == model::Op::input) rule.needs.push_back(graph[id].input_index());
    operations += nodes.size();
    if (operations > kMaxValueOperations)
      text::refuse(rule.place,
                   fmt::format("the values are past the limit of {} operations", kMaxValueOperations),
                   "Make a term that many of them share a parameter of its own.");
  }
}

}  // namespace

std::vector<model::Id> Rule::ids() const {
  std::vector<model::Id> all(formulas.size());
  std::ranges::transform(formulas, all.begin(), &Formula::id);
  return all;
}

std::vector<model::Definition> parameter_definitions(const Draft& draft) {
  std::vector<model::Definition> definitions;
  for (const Value& entry : draft.parameters.items) definitions.push_back({entry.key, entry.key_place});
  definitions.insert(definitions.end(), draft.table.columns.begin(), draft.table.columns.end());
  if (definitions.size() > kMaxParameters)
    text::refuse(definitions[kMaxParameters].place,
                 fmt::format("the model is past the limit of {} parameters", kMaxParameters),
                 "Write fixed values into the equations.");
  return definitions;
}

Formula read_formula(const Value& value, model::Equations& equations, model::Uses uses) {
  if (value.kind == Value::Kind::text) return {equations.expression(value.text, uses), value.place};
  if (value.kind != Value::Kind::number)
    value.refuse_kind("a number or an expression", R"(Write, for example, 0.5 or "2*K".)");
  return {equations.model().graph.constant(value.finite_number()), value.place};
}

std::size_t state_named(const model::Equations& equations, std::string_view name, const text::Place& place) {
  if (const auto state = equations.find_state(name)) return *state;
  std::vector<std::string> names;
  for (const model::State& state : equations.model().states) names.push_back(state.name);
  std::string mend = text::did_you_mean(name, names, fmt::format("The states are {}.", list_of(names)));
  if (equations.find_parameter(name))
    mend = fmt::format("It is a parameter. The states are {}.", list_of(names));
  if (!section_of(name).empty()) mend = fmt::format("The setting belongs under [{}].", section_of(name));
  text::refuse(place, fmt::format("the model has no state `{}`", name), mend);
}

std::vector<Rule> read_rules(const Draft& draft, model::Equations& equations) {
  const model::Model& model = equations.model();
  std::vector<Rule> rules;
  for (const Value& entry : draft.parameters.items)
    read_entry(entry, equations, rules.emplace_back(rule_for(model, false, rules.size(), entry.key_place)));
  for (std::size_t column = 0; column < draft.table.columns.size(); ++column) {
    Rule& rule = rules.emplace_back(rule_for(model, false, rules.size(), draft.table.columns[column].place));
    rule.kind = Rule::Kind::tabled;
    rule.values = draft.table.values[column];
  }
  std::vector<const Value*> starts(model.states.size());
  for (const Value& entry : draft.initial.items) {
    const std::size_t state = state_named(equations, entry.key, entry.key_place);
    if (starts[state] != nullptr) text::refuse_twice(entry.key, starts[state]->key_place, entry.key_place);
    starts[state] = &entry;
    read_entry(entry, equations, rules.emplace_back(rule_for(model, true, state, entry.key_place)));
  }
  for (std::size_t state = 0; state < starts.size(); ++state)
    if (starts[state] == nullptr)
      text::refuse(
          equations.state_place(state), fmt::format("the state `{}` has no start", model.states[state].name),
          fmt::format("Under [initial], write {0} = 0.5, or {0} = {{ from = 0.01, to = 1 }} to sample it.",
                      model.states[state].name));
  find_needs(model.graph, rules);
  return rules;
}

std::vector<std::size_t> order_of_evaluation(const std::vector<Rule>& rules) {
  std::vector<std::size_t> rule_of_input(rules.size() + 1);
  for (std::size_t i = 0; i < rules.size(); ++i) rule_of_input[rules[i].input] = i;
  enum class Mark : std::uint8_t { unseen, open, done };
  std::vector<Mark> marks(rules.size(), Mark::unseen);
  std::vector<std::size_t> order;
  std::vector<std::pair<std::size_t, std::size_t>> path;  // Rules, and how many of their needs are met.
  for (std::size_t first = 0; first < rules.size(); ++first) {
    if (marks[first] == Mark::unseen) path.emplace_back(first, 0);
    while (!path.empty()) {
      const std::size_t current = path.back().first;
      marks[current] = Mark::open;
      if (path.back().second == rules[current].needs.size()) {
        marks[current] = Mark::done;
        order.push_back(current);
        path.pop_back();
        continue;
      }
      const std::size_t needed = rule_of_input[rules[current].needs[path.back().second++]];
      if (marks[needed] == Mark::unseen) path.emplace_back(needed, 0);
      if (marks[needed] != Mark::open) continue;
      std::vector<std::string> circle;
      for (const auto& visit : path)
        if (visit.first == needed || !circle.empty()) circle.push_back(rules[visit.first].name);
      text::refuse(rules[needed].place,
                   circle.size() == 1
                       ? fmt::format("circular definition: `{}` depends on itself", circle[0])
                       : fmt::format("circular definition: {} depend on each other", list_of(circle)),
                   "Give one of them a value that does not need the rest.");
    }
  }
  return order;
}

}  // namespace ecosweep::sweep
