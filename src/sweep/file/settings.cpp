#include "sweep/file/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

constexpr std::uint64_t kDefaultSamples = 32;
constexpr std::uint64_t kDefaultParameterSamples = 1024;
constexpr std::uint64_t kLargestTomlInteger = std::numeric_limits<std::int64_t>::max();
/// Below the first, rounding swamps the estimate of a step's error. Above the second, the estimate means
/// nothing.
constexpr double kFinestTolerance = 1e-15;
constexpr double kCoarsestTolerance = 0.1;

const Value& given_or_default(Value& run, const std::string& key, double otherwise) {
  const Value* given = run.find(key);
  return given != nullptr ? *given : run.set(Value::of_number(key, otherwise));
}

void read_store(Value& run, Settings& settings) {
  static const std::vector<std::string> choices = {"final_state", "verdict_time", "rule"};
  if (run.find("store") == nullptr) run.set(Value::of_names("store", {}));
  for (const Value& item : run.find("store")->strings()) {
    if (std::ranges::find(choices, item.string()) == choices.end())
      text::refuse(
          item.place, fmt::format("`{}` is not a variable that `store` can add", item.string()),
          text::did_you_mean(item.string(), choices, fmt::format("Those are {}.", list_of(choices))));
    settings.store_final_state |= item.string() == "final_state";
    settings.store_verdict_time |= item.string() == "verdict_time";
    settings.store_rule |= item.string() == "rule";
  }
  if (!settings.until) return;
  settings.store_final_state = true;
  settings.store_verdict_time = false;
  settings.store_rule = false;
}

std::uint64_t read_count(Draft& draft, const std::string& key, std::uint64_t otherwise, bool has_effect,
                         std::string_view why_not) {
  const Value& value = given_or_default(draft.run, key, static_cast<double>(otherwise));
  const std::uint64_t count = value.whole_number(1, kMaxSamples);
  if (!has_effect && count != otherwise && value.origin == Value::Origin::file)
    draft.warnings.push_back(
        text::message_at(value.key_place, fmt::format("`{}` has no effect, as {}", key, why_not)));
  return count;
}

void read_thresholds(const Value& given, model::Equations& equations, std::vector<Bound>& bounds) {
  std::vector<model::State>& states = equations.model().states;
  if (given.kind != Value::Kind::table) {
    bounds.push_back({read_formula(given, equations, model::Uses::parameters), given.key});
    for (model::State& state : states) state.extinction_threshold = bounds.back().formula.id;
    return;
  }
  std::vector<const Value*> entries(states.size());
  for (const Value& entry : given.items) {
    const std::size_t state = state_named(equations, entry.key, entry.key_place);
    if (entries[state] != nullptr) text::refuse_twice(entry.key, entries[state]->key_place, entry.key_place);
    entries[state] = &entry;
    bounds.push_back({read_formula(entry, equations, model::Uses::parameters), given.key});
    states[state].extinction_threshold = bounds.back().formula.id;
  }
}

}  // namespace

Settings read_settings(Value& run) {
  Settings settings;
  if (const Value* until = run.find("until")) settings.until = until->positive_number();
  if (const Value* max_time = run.find("max_time")) settings.max_time = max_time->positive_number();
  settings.seed = given_or_default(run, "seed", 0).whole_number(0, kLargestTomlInteger);
  const Value& tolerance =
      given_or_default(run, "tolerance", settings.until ? kDefaultUntilTolerance : kDefaultTolerance);
  settings.tolerance = tolerance.finite_number();
  if (settings.tolerance < kFinestTolerance || settings.tolerance > kCoarsestTolerance)
    text::refuse(tolerance.place, fmt::format("`tolerance` cannot be {}", settings.tolerance),
                 fmt::format("Give a relative error from {} to {}.", kFinestTolerance, kCoarsestTolerance));
  settings.max_steps =
      given_or_default(run, "max_steps", kDefaultMaxSteps).whole_number(1, kLargestTomlInteger);
  read_store(run, settings);
  return settings;
}

SampleCounts read_sample_counts(Draft& draft, const std::vector<Rule>& rules) {
  const auto samples = [&](bool starts) {
    return std::ranges::any_of(
        rules, [&](const Rule& rule) { return rule.kind == Rule::Kind::sampled && rule.is_start == starts; });
  };
  const bool tabled = !draft.table.columns.empty();
  return {read_count(draft, "samples", kDefaultSamples, samples(true), "no start is sampled"),
          read_count(draft, "parameter_samples", kDefaultParameterSamples, samples(false) && !tabled,
                     tabled ? "the table sets the number of points" : "no parameter is sampled")};
}

void read_state_kinds(const Value& section, model::Equations& equations) {
  std::vector<const Value*> lists(equations.model().states.size());
  for (const Value& list : section.items) {  // A model's defaults come first, and give way.
    if (list.key != "real" && list.key != "angles") continue;
    for (const Value& name : list.strings()) {
      const std::size_t state = state_named(equations, name.string(), name.place);
      if (lists[state] != nullptr && lists[state] != &list && lists[state]->origin == list.origin)
        text::refuse(name.place, fmt::format("`{}` is in both `real` and `angles`", name.string()),
                     "An angle may be negative already: keep it in `angles` only.");
      lists[state] = &list;
      equations.model().states[state].kind =
          list.key == "real" ? model::StateKind::real : model::StateKind::angle;
    }
  }
}

void write_state_kinds(const model::Model& model, Value& section) {
  for (const model::StateKind kind : {model::StateKind::real, model::StateKind::angle}) {
    std::vector<std::string> names;
    for (const model::State& state : model.states)
      if (state.kind == kind) names.push_back(state.name);
    section.set(Value::of_names(kind == model::StateKind::real ? "real" : "angles", names));
  }
}

std::vector<Bound> read_bounds(const Draft& draft, model::Equations& equations) {
  std::vector<Bound> bounds;
  const auto read = [&](const std::string& key, bool may_be_zero) -> std::optional<model::Id> {
    const Value* given = draft.model.find(key);
    if (given == nullptr) return {};
    bounds.push_back({read_formula(*given, equations, model::Uses::parameters), key, may_be_zero});
    return bounds.back().formula.id;
  };
  equations.model().forcing_period = read("forcing_period", false);
  equations.model().forcing_ends = read("forcing_ends", true);
  if (const Value* given = draft.run.find("extinction_threshold")) read_thresholds(*given, equations, bounds);
  return bounds;
}

}  // namespace ecosweep::sweep
