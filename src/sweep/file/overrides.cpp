#include "sweep/file/overrides.hpp"

#include <algorithm>

#include "ecosweep/errors.hpp"
#include "sweep/limits.hpp"
#include "sweep/toml/characters.hpp"
#include "sweep/toml/toml.hpp"

namespace ecosweep::sweep {

Override parse_override(const std::string& argument) {
  const text::SourcePointer source = text::make_source("--set", argument, kMaxSweepBytes);
  const std::string_view text = source->text;
  const std::size_t equals = std::min(text.find('='), text.size());
  Override change;
  for (std::size_t at = 0; at <= equals;) {
    const std::size_t end = std::min(text.find('.', at), equals);
    std::string_view part = trimmed(text.substr(at, end - at));
    if (part.size() > 2 && part.starts_with('"') && part.ends_with('"'))
      part = part.substr(1, part.size() - 2);
    change.path.emplace_back(part);
    at = end + 1;
  }
  const std::string_view typed = trimmed(text.substr(std::min(equals + 1, text.size())));
  constexpr std::size_t kLongestPath = 3;
  if (typed.empty() || change.path.size() > kLongestPath ||
      std::ranges::any_of(change.path, &std::string::empty))
    text::refuse({source, 0}, "this is not NAME=VALUE",
                 "Write, for example, --set m=0.5 or --set run.samples=64.");

  const text::Place start{source, static_cast<std::size_t>(typed.data() - text.data())};
  try {
    change.value = parse_toml_value(start, change.path.back());
  } catch (const InputError&) {
    const bool numbers = typed.find_first_not_of("0123456789.,") == std::string::npos;
    if (numbers || std::string_view("[{\"'").find(typed[0]) != std::string::npos) throw;
    change.value = Value::of_text(change.path.back(), typed, start);
    change.value.key_place = {source, 0};
  }
  change.value.origin = Value::Origin::command_line;
  return change;
}

void apply_override(const Override& change, std::size_t depth, Value& table) {
  Value* owner = &table;
  for (; depth + 1 < change.path.size(); ++depth) {
    Value* next = owner->find(change.path[depth]);
    if (next == nullptr || next->kind != Value::Kind::table) {
      next = &owner->set(Value::of_number(change.path[depth], 0, change.value.key_place));
      next->kind = Value::Kind::table;
      next->origin = Value::Origin::command_line;
    }
    owner = next;
  }
  owner->set(change.value);
}

}  // namespace ecosweep::sweep
