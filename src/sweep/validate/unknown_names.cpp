#include "sweep/validate/unknown_names.hpp"

#include <fmt/core.h>

#include <map>
#include <unordered_set>

#include "sweep/file/mentions.hpp"
#include "sweep/file/sections.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

/// Names as first typed, by their normal form.
using NameSet = std::map<std::string, std::string>;

// NOLINTNEXTLINE(misc-no-recursion): repair_toml bounds the depth.
void gather_mentions(const Value& value, NameSet& used, NameSet& helpers) {
  if (value.kind == Value::Kind::text && value.key != "scale") {
    std::unordered_set<std::string_view> seen;
    for (const Mention& mention : mentions_in(value.string()))
      if (mention.is_defined || (!mention.is_called && seen.insert(mention.name).second))
        (mention.is_defined ? helpers : used).emplace(text::normal_name(mention.name), mention.name);
  }
  for (const Value& item : value.items) gather_mentions(item, used, helpers);
}

// The names that can only be parameters.
NameSet free_names(const Draft& draft) {
  NameSet used;
  NameSet helpers;
  for (const Value* part :
       {&draft.model, &draft.parameters, &draft.initial, draft.run.find("extinction_threshold")})
    if (part != nullptr) gather_mentions(*part, used, helpers);
  for (const auto& helper : helpers) used.erase(helper.first);
  for (const char* word : {"t", "dt", "and", "or", "not"}) used.erase(word);
  for (const Value& start : draft.initial.items) used.erase(text::normal_name(start.key));
  return used;
}

}  // namespace

TableNames table_names(const Draft& draft) {
  TableNames names;
  NameSet open = free_names(draft);
  for (const Value& item : draft.parameters.items) {
    open.erase(text::normal_name(item.key));
    (item.origin == Value::Origin::model_default ? names.open : names.given).push_back(item.key);
  }
  for (const auto& name : open) names.open.push_back(name.second);
  names.states = draft.initial.keys();
  return names;
}

void refuse_unknown_parameters(const Draft& draft, std::span<const std::string> known) {
  std::unordered_set<std::string> accepted;
  for (const std::string& name : known) accepted.insert(text::normal_name(name));
  NameSet used;
  NameSet helpers;
  for (const Value& item : draft.parameters.items) {
    const std::string name = text::normal_name(item.key);
    if (accepted.contains(name)) continue;
    if (used.empty())
      for (const Value* part : {&draft.model, &draft.parameters, &draft.initial, &draft.run})
        gather_mentions(*part, used, helpers);
    if (used.contains(name) || helpers.contains(name)) continue;
    std::string mend =
        known.empty() ? "It has no parameters." : fmt::format("Its parameters are {}.", list_of(known));
    mend = text::did_you_mean(item.key, known, mend);
    if (const std::string_view section = section_of(item.key); !section.empty())
      mend = fmt::format("For the setting, write {}.{}, or put it under [{}].", section, item.key, section);
    text::refuse(item.key_place, fmt::format("the model has no parameter `{}`", item.key), mend);
  }
}

}  // namespace ecosweep::sweep
