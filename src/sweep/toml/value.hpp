// A TOML value that knows its place and keeps its keys in the order of the file.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace ecosweep::sweep {

struct Value {
  enum class Kind : std::uint8_t { table, list, number, text, boolean, date };
  enum class Origin : std::uint8_t { file, model_default, command_line };

  Kind kind = Kind::table;
  Origin origin = Origin::file;
  std::string key;  ///< In a list, the list's key.
  text::Place key_place;
  text::Place place;
  double number = 0;
  std::optional<std::int64_t> integer;  ///< If the number was typed as one.
  text::Passage text;
  std::vector<Value> items;  ///< Of a list or a table.

  static Value of_number(std::string key, double number, const text::Place& place = {});
  static Value of_text(std::string key, std::string_view text, const text::Place& place = {});
  static Value of_names(const std::string& key, std::span<const std::string> names);

  [[nodiscard]] const Value* find(std::string_view wanted) const;
  [[nodiscard]] Value* find(std::string_view wanted);
  [[nodiscard]] std::vector<std::string> keys() const;
  /// Replaces the item that has the same key, in its place, or adds one at the end.
  Value& set(Value item);
  void erase(std::string_view unwanted);

  /// Throws `InputError`: this is not the `wanted` sort of value.
  [[noreturn]] void refuse_kind(std::string_view wanted, std::string_view mend = {}) const;
  // These throw `InputError` unless the value is what they ask for.
  [[nodiscard]] double finite_number() const;
  [[nodiscard]] double positive_number() const;
  [[nodiscard]] std::uint64_t whole_number(std::uint64_t least, std::uint64_t most) const;
  [[nodiscard]] const std::string& string() const;
  /// The entries of a list of strings. A lone string counts as a list of one.
  [[nodiscard]] std::span<const Value> strings() const;
  /// `owner` names this table in the message.
  void allow_only(std::span<const std::string> keys, std::string_view owner) const;
};

/// "`a`, `b` and `c`".
std::string list_of(std::span<const std::string> words);

}  // namespace ecosweep::sweep
