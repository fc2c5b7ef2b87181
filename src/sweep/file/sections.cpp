#include "sweep/file/sections.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

struct Section {
  std::string name;
  std::vector<std::string> keys;  ///< Empty if the keys are the user's own names.
};

const std::vector<Section>& sections() {
  static const std::vector<Section> all = {
      {"model", {"equations", "name", "file", "real", "angles", "forcing_period", "forcing_ends"}},
      {"parameters", {}},
      {"initial", {}},
      {"run",
       {"samples", "parameter_samples", "parameter_table", "seed", "tolerance", "max_steps", "max_time",
        "extinction_threshold", "store", "until"}}};
  return all;
}

// TOML puts a key in whichever section stands above it, so a known key is often just misplaced.
void refuse_if_misplaced(const Value& item, std::string_view found_in) {
  const std::string cause = fmt::format("unknown key `{}` {}", item.key, found_in);
  if (item.key == "title") text::refuse(item.key_place, cause, "It belongs above the first section.");
  if (const std::string_view section = section_of(item.key); !section.empty())
    text::refuse(item.key_place, cause, fmt::format("It belongs under [{}].", section));
}

}  // namespace

std::string_view section_of(std::string_view key) {
  for (const Section& section : sections())
    if (std::ranges::find(section.keys, key) != section.keys.end()) return section.name;
  return {};
}

void check_sections(Value& file) {
  std::vector<std::string> names = {"title"};
  for (const Section& section : sections()) names.push_back(section.name);
  for (const Value& item : file.items) {
    if (std::ranges::find(names, item.key) != names.end()) continue;
    refuse_if_misplaced(item, "above the first section");
    const bool is_section = item.kind == Value::Kind::table;
    text::refuse(
        item.key_place,
        is_section ? fmt::format("unknown section [{}]", item.key)
                   : fmt::format("unknown key `{}`", item.key),
        text::did_you_mean(item.key, names, "The sections are [model], [parameters], [initial] and [run]."));
  }
  for (const Section& section : sections()) {
    Value* found = file.find(section.name);
    if (found == nullptr) {
      found = &file.items.emplace_back();
      found->key = section.name;
      found->place = found->key_place = file.key_place;
    }
    if (found->kind != Value::Kind::table)
      found->refuse_kind("a section",
                         fmt::format("Write [{}] on a line of its own, with its keys below.", section.name));
    if (section.keys.empty()) continue;
    for (const Value& item : found->items)
      if (std::ranges::find(section.keys, item.key) == section.keys.end())
        refuse_if_misplaced(item, fmt::format("in [{}]", section.name));
    found->allow_only(section.keys, fmt::format("[{}]", section.name));
  }
}

}  // namespace ecosweep::sweep
