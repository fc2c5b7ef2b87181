#include "sweep/toml/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "text/text.hpp"

namespace ecosweep::sweep {

Value Value::of_number(std::string key, double number, const text::Place& place) {
  Value value;
  value.kind = Kind::number;
  value.key = std::move(key);
  value.key_place = value.place = place;
  value.number = number;
  return value;
}

Value Value::of_text(std::string key, std::string_view text, const text::Place& place) {
  Value value = of_number(std::move(key), 0, place);
  value.kind = Kind::text;
  value.text.append(text, place);
  return value;
}

Value Value::of_names(const std::string& key, std::span<const std::string> names) {
  Value list;
  list.kind = Kind::list;
  list.key = key;
  for (const std::string& name : names) list.items.push_back(of_text(key, name));
  return list;
}

const Value* Value::find(std::string_view wanted) const {
  const auto found = std::ranges::find(items, wanted, &Value::key);
  return found == items.end() ? nullptr : &*found;
}

Value* Value::find(std::string_view wanted) {
  const auto found = std::ranges::find(items, wanted, &Value::key);
  return found == items.end() ? nullptr : &*found;
}

std::vector<std::string> Value::keys() const {
  std::vector<std::string> all(items.size());
  std::ranges::transform(items, all.begin(), &Value::key);
  return all;
}

Value& Value::set(Value item) {
  Value* old = find(item.key);
  if (old == nullptr) return items.emplace_back(std::move(item));
  return *old = std::move(item);
}

void Value::erase(std::string_view unwanted) {
  std::erase_if(items, [&](const Value& item) { return item.key == unwanted; });
}

void Value::refuse_kind(std::string_view wanted, std::string_view mend) const {
  static constexpr std::array<std::string_view, 6> kKindNames = {
      "a table", "a list", "a number", "text", "true or false", "a date or time"};
  text::refuse(
      place,
      fmt::format("`{}` needs {} here, not {}", key, wanted, kKindNames.at(static_cast<std::size_t>(kind))),
      mend);
}

double Value::finite_number() const {
  if (kind != Kind::number)
    refuse_kind("a number", kind == Kind::text ? "Write a plain number, without quotes." : "Write a number.");
  if (!std::isfinite(number))
    text::refuse(place, fmt::format("`{}` is {}, which is not a finite number", key, number),
                 "Give it a finite value.");
  return number;
}

double Value::positive_number() const {
  if (finite_number() <= 0)
    text::refuse(place, fmt::format("`{}` is {}, but must be above 0", key, number),
                 "Give a positive number.");
  return number;
}

std::uint64_t Value::whole_number(std::uint64_t least, std::uint64_t most) const {
  const double given = finite_number();
  if (given != std::floor(given) || given < static_cast<double>(least) || given > static_cast<double>(most))
    text::refuse(place,
                 given > static_cast<double>(most)
                     ? fmt::format("`{}` is {}, past the limit of {}", key, given, most)
                     : fmt::format("`{}` cannot be {}", key, given),
                 fmt::format("Give a whole number from {} to {}.", least, most));
  return integer ? static_cast<std::uint64_t>(*integer) : std::min(most, static_cast<std::uint64_t>(given));
}

const std::string& Value::string() const {
  if (kind != Kind::text) refuse_kind("text", "Put it in double quotes.");
  return text.text();
}

std::span<const Value> Value::strings() const {
  if (kind == Kind::text) return {this, 1};
  const std::string mend = fmt::format(R"(Write it as {} = ["a", "b"].)", key);
  if (kind != Kind::list) refuse_kind("a list of names", mend);
  for (const Value& item : items)
    if (item.kind != Kind::text) item.refuse_kind("a name in quotes", mend);
  return items;
}

void Value::allow_only(std::span<const std::string> keys, std::string_view owner) const {
  for (const Value& item : items)
    if (std::ranges::find(keys, item.key) == keys.end())
      text::refuse(item.key_place, fmt::format("unknown key `{}` in {}", item.key, owner),
                   text::did_you_mean(item.key, keys, fmt::format("Its keys are {}.", list_of(keys))));
}

std::string list_of(std::span<const std::string> words) {
  constexpr std::size_t kMostShown = 20;
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i == kMostShown) return fmt::format("{} and {} more", text, words.size() - i);
    if (i > 0) text += i + 1 == words.size() ? " and " : ", ";
    text += fmt::format("`{}`", words[i]);
  }
  return text;
}

}  // namespace ecosweep::sweep
