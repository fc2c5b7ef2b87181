#include "sweep/file/model_source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/catalogue.hpp"
#include "model/xppaut/xppaut.hpp"
#include "sweep/file/sections.hpp"
#include "sweep/toml/toml.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

ModelSource of_equations(text::Passage equations) {
  ModelSource source;
  check_sections(source.file);
  source.file.find("model")->set(Value::of_text("equations", "", equations.place())).text =
      std::move(equations);
  return source;
}

}  // namespace

bool is_xppaut_path(const std::filesystem::path& path) {
  std::string ending = path.extension().string();
  std::ranges::transform(ending, ending.begin(), [](unsigned char c) { return std::tolower(c); });
  return ending == ".ode";
}

bool is_model_key(std::string_view key) { return key == "equations" || key == "name" || key == "file"; }

text::SourcePointer read_named_file(const Value& path, const std::filesystem::path& folder,
                                    std::size_t max_bytes) {
  std::string with_slashes = path.string();
  std::ranges::replace(with_slashes, '\\', '/');
  std::vector<std::filesystem::path> candidates = {folder / path.string(), folder / with_slashes};
  // A shell completes paths from the current folder.
  if (path.origin == Value::Origin::command_line) candidates.emplace_back(path.string());
  for (const std::filesystem::path& candidate : candidates) {
    std::error_code ignored;
    if (std::filesystem::exists(candidate, ignored) && !std::filesystem::is_directory(candidate, ignored))
      return text::read_source(candidate, max_bytes);
  }
  text::refuse(path.place, fmt::format("there is no file `{}`", candidates[0].string().substr(0, 400)),
               "Give its path from the folder of the sweep file.");
}

ModelSource read_xppaut_model(const text::SourcePointer& source) {
  model::XppautModel imported = model::import_xppaut(source);
  ModelSource result = of_equations(std::move(imported.equations));
  const auto add = [&](std::string_view section, std::span<const model::XppautValue> values) {
    std::vector<Value>& items = result.file.find(section)->items;
    for (const model::XppautValue& value : values) {
      items.push_back(Value::of_number(value.name, value.value + 0.0, value.place));
      if (value.formula) {
        items.back().kind = Value::Kind::text;
        items.back().text = *value.formula;
      }
      result.spellings.emplace(text::caseless_name(value.name), value.name);
    }
  };
  add("parameters", imported.parameters);
  add("initial", imported.starts);
  Value& section = *result.file.find("model");
  for (const Mention& mention : mentions_in(section.find("equations")->string()))
    if (mention.is_defined) result.spellings.emplace(text::caseless_name(mention.name), mention.name);
  section.set(Value::of_names("angles", imported.angles));
  result.has_defaults = true;
  result.xppaut_total = imported.total;
  result.warnings = std::move(imported.warnings);
  return result;
}

ModelSource read_model(const Value& section, const std::filesystem::path& folder) {
  const Value* chosen = nullptr;
  for (const Value& item : section.items) {
    if (!is_model_key(item.key)) continue;
    if (chosen != nullptr)
      text::refuse(item.key_place, fmt::format("[model] has both `{}` and `{}`", chosen->key, item.key),
                   "Keep exactly one of `equations`, `name` and `file`.");
    chosen = &item;
  }
  if (chosen == nullptr)
    text::refuse(section.key_place, "the sweep has no model",
                 "Under [model], give `equations`, the `name` of a model in `ecosweep models`, or a `file`.");
  const std::string& text = chosen->string();
  if (chosen->key == "equations") return of_equations(chosen->text);
  if (chosen->key == "file") {
    const text::SourcePointer source = read_named_file(*chosen, folder, text::kMaxFileBytes);
    return is_xppaut_path(text) ? read_xppaut_model(source) : of_equations(text::Passage(source));
  }
  ModelSource result;
  result.file = parse_toml(model::catalogue_source(text, chosen->place));
  check_sections(result.file);
  result.has_defaults = true;
  return result;
}

}  // namespace ecosweep::sweep
