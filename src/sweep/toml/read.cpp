// The only file that includes toml++, which is slow to compile.
#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "sweep/toml/repair.hpp"
#include "sweep/toml/toml.hpp"

namespace ecosweep::sweep {
namespace {

class TomlReader {
 public:
  explicit TomlReader(text::Passage repaired) : repaired_(std::move(repaired)), text_(repaired_.text()) {
    for (std::size_t at = 0; at < text_.size(); ++at)
      if (text_[at] == '\n') line_starts_.push_back(at + 1);
  }

  toml::table parse() {
    try {
      return toml::parse(text_);
    } catch (const toml::parse_error& error) {
      std::string_view cause = error.description();
      if (cause.starts_with("Error while parsing")) cause.remove_prefix(cause.find(": ") + 2);
      text::refuse(
          place_of(error.source().begin), fmt::format("this is not TOML: {}", cause),
          "Each line is a [section] or one key = value, with text and expressions in double quotes.");
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): repair_toml bounds the depth.
  Value convert(const toml::node& node, const std::string& key, const text::Place& key_place) {
    Value value;
    value.key = key;
    value.key_place = key_place;
    value.place = place_of(node.source().begin);
    if (const toml::table* table = node.as_table()) {
      // toml++ sorts keys, but the order of the file is the order of the axes.
      std::vector<std::pair<const toml::key*, const toml::node*>> entries;
      for (const auto& [name, child] : *table) entries.emplace_back(&name, &child);
      std::ranges::sort(entries, [](const auto& a, const auto& b) {
        return a.first->source().begin < b.first->source().begin;
      });
      for (const auto& [name, child] : entries)
        value.items.push_back(convert(*child, std::string(name->str()), place_of(name->source().begin)));
    } else if (const toml::array* list = node.as_array()) {
      value.kind = Value::Kind::list;
      value.items.reserve(list->size());
      for (const toml::node& child : *list) value.items.push_back(convert(child, key, key_place));
    } else if (const auto* text = node.as_string()) {
      value.kind = Value::Kind::text;
      value.text = text::Passage::of_string(value.place, text->get());
    } else if (node.is_number()) {
      value.kind = Value::Kind::number;
      value.integer = node.value_exact<std::int64_t>();
      // Adding zero turns -0.0 into 0, which is how it would be written back.
      value.number =
          value.integer ? static_cast<double>(*value.integer) : node.as_floating_point()->get() + 0.0;
    } else {
      value.kind = node.is_boolean() ? Value::Kind::boolean : Value::Kind::date;
    }
    return value;
  }

 private:
  // Goes on from the last place, so that a long list on one line takes linear time.
  text::Place place_of(toml::source_position position) {
    const std::size_t line = std::clamp<std::size_t>(position.line, 1, line_starts_.size());
    if (line != line_) {
      line_ = line;
      column_ = 1;
      offset_ = line_starts_[line - 1];
    }
    const auto mid_character = [&] { return offset_ < text_.size() && (text_[offset_] & 0xC0) == 0x80; };
    for (; column_ < position.column && offset_ < text_.size(); ++column_)
      for (++offset_; mid_character();) ++offset_;
    for (; column_ > std::max<std::size_t>(position.column, 1); --column_)
      for (--offset_; mid_character();) --offset_;
    return repaired_.place(offset_);
  }

  text::Passage repaired_;
  std::string_view text_;
  std::vector<std::size_t> line_starts_ = {0};
  std::size_t line_ = 0;
  std::size_t column_ = 1;
  std::size_t offset_ = 0;
};

}  // namespace

Value parse_toml(const text::SourcePointer& source) {
  TomlReader reader(repair_toml(source));
  return reader.convert(reader.parse(), "", {source, 0});
}

Value parse_toml_value(const text::Place& start, const std::string& key) {
  TomlReader reader(repair_toml_value(start));
  const toml::table table = reader.parse();
  if (table.size() != 1) text::refuse(start, "this is more than one value", "Give each its own --set.");
  return reader.convert(*table.get("value"), key, {start.source, 0});
}

}  // namespace ecosweep::sweep
