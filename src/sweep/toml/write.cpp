#include <fmt/core.h>

#include <algorithm>

#include "sweep/toml/toml.hpp"

namespace ecosweep::sweep {
namespace {

std::string toml_string(std::string_view text, bool multiline) {
  const std::string quote = multiline ? R"(""")" : "\"";
  std::string written = quote + (multiline ? "\n" : "");
  for (const char c : text) {
    const bool control = (c >= 0 && c < ' ') || c == '\x7F';
    if (c == '"' || c == '\\') written += '\\';
    if (control && c != '\t' && !(c == '\n' && multiline)) {
      written += fmt::format("\\u{:04X}", static_cast<int>(c));
    } else {
      written += c;
    }
  }
  return written + quote;
}

// NOLINTNEXTLINE(misc-no-recursion): repair_toml bounds the depth.
std::string toml_entry(const Value& item) {
  const bool ascii = std::ranges::all_of(item.key, [](char c) { return c > ' '; });
  return fmt::format("{} = {}", ascii ? item.key : toml_string(item.key, false), toml_text(item));
}

}  // namespace

// NOLINTNEXTLINE(misc-no-recursion)
std::string toml_text(const Value& value) {
  if (value.kind == Value::Kind::number)
    return value.integer ? std::to_string(*value.integer) : fmt::format("{}", value.number);
  if (value.kind == Value::Kind::text)
    return toml_string(value.string(), value.string().find('\n') != std::string::npos);
  const bool list = value.kind == Value::Kind::list;
  std::string items;
  for (const Value& item : value.items)
    items += (items.empty() ? "" : ", ") + (list ? toml_text(item) : toml_entry(item));
  return list ? "[" + items + "]" : "{ " + items + " }";
}

std::string toml_lines(const Value& table) {
  std::string lines;
  for (const Value& item : table.items) lines += toml_entry(item) + "\n";
  return lines;
}

}  // namespace ecosweep::sweep
