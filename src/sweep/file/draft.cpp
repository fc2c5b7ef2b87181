#include "sweep/file/draft.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "sweep/file/model_source.hpp"
#include "sweep/file/overrides.hpp"
#include "sweep/file/sections.hpp"
#include "sweep/limits.hpp"
#include "sweep/toml/toml.hpp"
#include "sweep/validate/unknown_names.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

using Origin = Value::Origin;

Value* find_name(Value& section, std::string_view name) {
  const std::string normal = text::normal_name(name);
  const auto found = std::ranges::find_if(
      section.items, [&](const Value& item) { return text::normal_name(item.key) == normal; });
  return found == section.items.end() ? nullptr : &*found;
}

// The defaults that `own` does not replace, then all of `own`, whose order is the order of the axes.
Value over_defaults(Value own, Value defaults) {
  if (defaults.items.empty()) return own;
  std::unordered_set<std::string> replacing;
  for (const Value& item : own.items) replacing.insert(text::normal_name(item.key));
  std::vector<Value> kept;
  for (Value& item : defaults.items) {
    item.origin = Origin::model_default;
    if (!replacing.contains(text::normal_name(item.key))) kept.push_back(std::move(item));
  }
  own.items.insert(own.items.begin(), std::make_move_iterator(kept.begin()),
                   std::make_move_iterator(kept.end()));
  return own;
}

void respell_name(std::string& name, const Spellings& spellings) {
  if (const auto found = spellings.find(text::caseless_name(name)); found != spellings.end())
    name = found->second;
}

// NOLINTNEXTLINE(misc-no-recursion): repair_toml bounds the depth.
void respell_expressions(Value& value, const Spellings& spellings) {
  if (value.kind == Value::Kind::text && value.key != "scale") value.text = respelled(value.text, spellings);
  for (Value& item : value.items) respell_expressions(item, spellings);
}

void respell_entries(Value& table, const Spellings& spellings) {
  for (Value& item : table.items) respell_name(item.key, spellings);
  respell_expressions(table, spellings);
}

void override_setting(const Override& change, Value& file) {
  if (change.path[0] == "model" && is_model_key(change.path[1]))
    std::erase_if(file.find("model")->items, [](const Value& item) { return is_model_key(item.key); });
  apply_override(change, 0, file);
}

void override_value(Override change, const Spellings& spellings, Draft& draft) {
  const bool bare =
      change.path.size() == 1 || (change.path[0] != "parameters" && change.path[0] != "initial");
  if (bare) change.path.insert(change.path.begin(), "parameters");
  std::string& name = change.path[1];
  if (!spellings.empty()) {
    respell_name(name, spellings);
    respell_expressions(change.value, spellings);
  }
  Value& section = change.path[0] == "initial" ? draft.initial : draft.parameters;
  Value* old = find_name(section, name);
  if (old == nullptr && bare) {
    if (find_name(draft.initial, name) != nullptr)
      text::refuse(change.value.key_place, fmt::format("`{}` is a state, not a parameter", name),
                   fmt::format("Set its start with --set initial.{}=VALUE.", name));
    if (change.path.size() > 2) {  // Not a part of a parameter, so a section that does not exist.
      Value file;
      apply_override(change, 1, file);
      check_sections(file);
    }
    if (name == "title") return void(draft.title = change.value.string());
  }
  if (old != nullptr) name = old->key;
  if (change.path.size() == 2) change.value.key = name;
  // What the file does not mention comes after its axes, in the order of the command line.
  if (old != nullptr && old->origin == Origin::model_default)
    std::rotate(old, old + 1, &section.items.back() + 1);
  apply_override(change, 1, section);
  section.find(name)->origin = Origin::command_line;
}

void read_table(const std::filesystem::path& folder, Draft& draft) {
  const Value* entry = draft.run.find("parameter_table");
  if (entry == nullptr) return;
  const bool is_inline = entry->string().find('\n') != std::string::npos;
  const ParameterTable table = read_parameter_table(
      is_inline ? entry->text : text::Passage(read_named_file(*entry, folder, kMaxTableBytes)),
      table_names(draft), draft.warnings);
  std::unordered_map<std::string, const Value*> given;
  for (const Value& item : draft.parameters.items) given.emplace(item.key, &item);
  std::unordered_set<std::string> tabled;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const model::Definition& column = table.columns[i];
    const auto other = given.find(column.name);
    const Origin origin = other == given.end() ? Origin::model_default : other->second->origin;
    if (origin == Origin::file) text::refuse_twice(column.name, other->second->key_place, column.place);
    if (origin == Origin::command_line) continue;
    tabled.insert(column.name);
    draft.table.columns.push_back(column);
    draft.table.values.push_back(table.values[i]);
  }
  std::erase_if(draft.parameters.items, [&](const Value& item) { return tabled.contains(item.key); });
  draft.run.erase("parameter_table");
}

}  // namespace

Draft make_draft(const text::SourcePointer& source, const std::filesystem::path& origin,
                 std::span<const std::string> overrides) {
  Draft draft;
  draft.is_bare_model = is_xppaut_path(origin);
  Value file = draft.is_bare_model ? Value() : parse_toml(source);
  check_sections(file);
  // The model must be known before its defaults can be overridden.
  std::vector<Override> value_changes;
  for (const std::string& argument : overrides) {
    Override change = parse_override(argument);
    if (change.path.size() > 1 && (change.path[0] == "model" || change.path[0] == "run")) {
      override_setting(change, file);
    } else {
      value_changes.push_back(std::move(change));
    }
  }
  check_sections(file);

  Value& own_model = *file.find("model");
  const bool names_model = std::ranges::any_of(own_model.items, is_model_key, &Value::key);
  ModelSource base = draft.is_bare_model && !names_model ? read_xppaut_model(source)
                                                         : read_model(own_model, origin.parent_path());
  std::erase_if(own_model.items, [](const Value& item) { return is_model_key(item.key); });
  if (!base.spellings.empty()) {
    respell_expressions(own_model, base.spellings);
    respell_entries(*file.find("parameters"), base.spellings);
    respell_entries(*file.find("initial"), base.spellings);
    if (Value* threshold = file.find("run")->find("extinction_threshold"))
      respell_entries(*threshold, base.spellings);
  }
  const std::vector<std::string> known = (base.has_defaults ? base.file : file).find("parameters")->keys();
  const auto merged = [&](std::string_view section) {
    return over_defaults(std::move(*file.find(section)), std::move(*base.file.find(section)));
  };
  draft.model = merged("model");
  draft.parameters = merged("parameters");
  draft.initial = merged("initial");
  draft.run = merged("run");
  draft.xppaut_total = base.xppaut_total;
  draft.warnings = std::move(base.warnings);
  for (const Value* title : {base.file.find("title"), file.find("title")})
    if (title != nullptr) draft.title = title->string();

  for (Override& change : value_changes) override_value(std::move(change), base.spellings, draft);
  read_table(origin.parent_path(), draft);
  refuse_unknown_parameters(draft, known);
  return draft;
}

std::string Draft::text() const {
  std::string written = fmt::format("title = {}\n", toml_text(Value::of_text("title", title)));
  for (const Value* section : {&model, &parameters, &initial, &run})
    written += fmt::format("\n[{}]\n{}", section->key, toml_lines(*section));
  if (!table.columns.empty()) written += fmt::format("parameter_table = \"\"\"\n{}\"\"\"\n", table.text());
  return written;
}

}  // namespace ecosweep::sweep
