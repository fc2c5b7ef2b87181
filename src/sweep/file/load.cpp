#include "sweep/file/load.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/angles.hpp"
#include "model/switches.hpp"
#include "sweep/grid/cursor.hpp"
#include "sweep/toml/toml.hpp"
#include "sweep/validate/checks.hpp"
#include "sweep/validate/forcing.hpp"

namespace ecosweep::sweep {
namespace {

// Without a period or an end, no verdict could be final.
void require_known_forcing(const model::TimeUse& use, const model::Equations& equations, Draft& draft) {
  const model::Model& model = equations.model();
  if (!use.outside_switches && !use.recurring) return;
  if (model.forcing_period || model.forcing_ends || draft.run.find("until") != nullptr) return;
  const text::Place place = equations.time_place().value_or(draft.equations().place());
  if (!draft.is_bare_model || !draft.xppaut_total)
    text::refuse(place, "the equations depend on `t`, but nothing says how in the long run",
                 "Under [model], give `forcing_period` if they repeat or `forcing_ends` if they settle. "
                 "Or integrate to a fixed time with `until` under [run].");
  draft.run.set(Value::of_number("until", *draft.xppaut_total, place));
  draft.warnings.push_back(text::message_at(
      place,
      fmt::format("the equations depend on `t`, so they run to their total of {} and are not classified",
                  *draft.xppaut_total),
      "To classify them, add --set model.forcing_period=T or --set model.forcing_ends=T."));
}

// Only a population can go extinct.
void keep_thresholds_of_populations(const Draft& draft, const model::Equations& equations,
                                    model::Model& model) {
  const Value* given = draft.run.find("extinction_threshold");
  if (given == nullptr) return;
  for (const Value& entry : given->items)
    if (model.states[state_named(equations, entry.key, entry.key_place)].kind != model::StateKind::population)
      text::refuse(entry.key_place,
                   fmt::format("`{}` is not a population, so it has no extinction threshold", entry.key),
                   "Remove this entry, or take the state out of `real` and `angles`.");
  for (model::State& state : model.states)
    if (state.kind != model::StateKind::population) state.extinction_threshold.reset();
}

void wrap_angles(const Draft& draft, Plan& plan) {
  const Value* angles = draft.model.find("angles");
  if (angles == nullptr) return;
  const std::unique_ptr<Cursor> cursor = plan.make_cursor();
  std::vector<std::vector<double>> parameter_sets;
  for (const std::uint64_t point : {std::uint64_t{0}, plan.point_count() / 2, plan.point_count() - 1})
    cursor->parameters(point, parameter_sets.emplace_back(plan.model.parameters.size()));
  for (const std::size_t i : model::wrap_angles(plan.model, parameter_sets)) {
    const std::string& name = plan.model.states[i].name;
    plan.warnings.push_back(text::message_at(
        angles->place,
        fmt::format("the rates are not periodic in the angle `{}`, so they read it from -pi to pi", name),
        fmt::format("Write mod({}, 2*pi) to read it from 0, or make it `real`.", name)));
  }
}

void describe_values(const Draft& draft, const model::Equations& equations, Plan& plan) {
  for (const Value& entry : draft.parameters.items) plan.parameter_texts.push_back(toml_text(entry));
  plan.parameter_texts.resize(plan.model.parameters.size(), "from the table");
  plan.start_texts.resize(plan.model.states.size());
  for (const Value& entry : draft.initial.items)
    plan.start_texts[state_named(equations, entry.key, entry.key_place)] = toml_text(entry);
}

Plan make_plan(Draft draft) {
  model::Equations equations(draft.equations(), parameter_definitions(draft));
  read_state_kinds(draft.model, equations);
  std::vector<Rule> rules = read_rules(draft, equations);
  const std::vector<Bound> bounds = read_bounds(draft, equations);
  const SampleCounts counts = read_sample_counts(draft, rules);

  Plan plan;
  plan.model = equations.model();
  const model::TimeUse time_use = model::find_time_use(plan.model);
  require_known_forcing(time_use, equations, draft);
  plan.title = draft.title;
  plan.xppaut_total = draft.xppaut_total;
  plan.settings = read_settings(draft.run);
  plan.warnings = std::move(draft.warnings);
  rules = lay_out(std::move(rules), counts, plan);
  plan.make_cursor = cursor_maker(rules, plan);
  if (draft.xppaut_total && draft.model.find("real") == nullptr) {
    choose_populations(plan, rules);
    plan.make_cursor = cursor_maker(rules, plan);
  }

  keep_thresholds_of_populations(draft, equations, plan.model);
  check_values(plan, rules, bounds);
  if (const Value* period = draft.model.find("forcing_period"))
    check_forcing_period(plan, time_use, period->place);
  warn_of_idle_parameters(plan, rules, bounds);
  wrap_angles(draft, plan);

  describe_values(draft, equations, plan);
  write_state_kinds(plan.model, draft.model);
  // The order of settings means nothing, so it must not tell two sweeps apart.
  for (Value* section : {&draft.model, &draft.run}) std::ranges::sort(section->items, {}, &Value::key);
  plan.text = draft.text();
  if (plan.text.size() > kMaxSweepBytes)
    text::refuse(
        {},
        fmt::format("with its model and table the sweep is past the limit of {} MiB", kMaxSweepBytes >> 20),
        "Split the table.");
  return plan;
}

}  // namespace

Plan load_source(const text::SourcePointer& source, const std::filesystem::path& origin,
                 std::span<const std::string> overrides) {
  return make_plan(make_draft(source, origin, overrides));
}

Plan load_file(const std::filesystem::path& path, std::span<const std::string> overrides) {
  return load_source(text::read_source(path, kMaxSweepBytes), path, overrides);
}

Plan load_text(std::string_view text, std::span<const std::string> overrides,
               const std::filesystem::path& origin) {
  return load_source(text::make_source(origin.string(), text, kMaxSweepBytes), origin, overrides);
}

}  // namespace ecosweep::sweep
