#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "sweep/table/csv.hpp"
#include "sweep/toml/characters.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

// With plain signs, and `'` for a space or an apostrophe between thousands.
std::string plain_number(std::string_view typed) {
  const bool ascii = std::ranges::all_of(typed, [](unsigned char c) { return c < 0x80; });
  std::string text = ascii ? std::string(typed) : with_plain_minus(typed);
  if (text.starts_with('+')) text.erase(0, 1);
  std::string plain;
  for (std::size_t at = 0; at < text.size();) {
    const auto [code, size] = text::character_at(text, at);
    const bool full_width = code >= U'！' && code <= U'～';
    if (is_blank(code) || code == U'’') {
      plain += '\'';
    } else {
      plain += full_width ? static_cast<char>(code - U'！' + '!') : text[at];
    }
    at += std::max<std::size_t>(size, 1);
  }
  return plain;
}

// Whether `mark` divides the whole part into thousands, as in 12,345,678.
bool groups_thousands(std::string_view whole, char mark) {
  if (whole.starts_with('-')) whole.remove_prefix(1);
  if (whole.size() < 5 || whole.size() % 4 == 0 || whole[0] == '0') return false;
  for (std::size_t i = 0; i < whole.size(); ++i)
    if ((whole.size() - i) % 4 == 0 ? whole[i] != mark : !is_digit(whole[i])) return false;
  return true;
}

std::optional<double> number_with_decimal_mark(std::string text, char decimal) {
  const std::string whole = text.substr(0, text.find(decimal));
  for (const char mark : {'\'', ',', '.'})
    if (groups_thousands(whole, mark)) {
      std::string digits = whole;
      std::erase(digits, mark);
      text.replace(0, whole.size(), digits);
    }
  if (text.find(decimal == '.' ? ',' : '.') != std::string::npos) return {};
  std::ranges::replace(text, ',', '.');
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(number)) return {};
  return number + 0.0;  // Not -0.
}

}  // namespace

std::vector<double> read_numbers(std::span<const Cell> cells, const text::Passage& table) {
  const Cell* needs_point = nullptr;
  const Cell* needs_comma = nullptr;
  const Cell* unclear_point = nullptr;  // 1.234
  const Cell* unclear_comma = nullptr;  // 1,234
  std::vector<double> numbers;
  numbers.reserve(cells.size());
  for (const Cell& cell : cells) {
    const std::string text = plain_number(cell.text);
    const auto by_point = number_with_decimal_mark(text, '.');
    const auto by_comma = number_with_decimal_mark(text, ',');
    if (!by_point && !by_comma)
      text::refuse(table.place(cell.offset),
                   fmt::format("`{}` is not a finite number", cell.text.substr(0, 80)),
                   "Every row below the header needs a plain number for each parameter.");
    numbers.push_back(by_point ? *by_point : *by_comma);
    if (by_point == by_comma) continue;
    const Cell*& kind = !by_comma                             ? needs_point
                        : !by_point                           ? needs_comma
                        : text.find(',') == std::string::npos ? unclear_point
                                                              : unclear_comma;
    if (kind == nullptr) kind = &cell;
  }
  // A cell that could be read either way follows the others, if they agree.
  const Cell* unclear = unclear_point != nullptr || needs_point == nullptr ? unclear_point : unclear_comma;
  if (unclear != nullptr && needs_comma != nullptr)
    text::refuse(
        table.place(unclear->offset),
        fmt::format("`{}` is ambiguous: the table has both points and decimal commas, as in `{}` at {}",
                    unclear->text, needs_comma->text, table.place(needs_comma->offset).where()),
        "Use one decimal mark throughout, and no separator of thousands.");
  if (unclear_comma != nullptr && needs_comma == nullptr && needs_point == nullptr)
    text::refuse(
        table.place(unclear_comma->offset),
        fmt::format("`{}` is ambiguous: its comma could mark decimals or thousands", unclear_comma->text),
        "Write it with a decimal point, or with no separator of thousands.");
  if (needs_comma != nullptr && unclear_comma != nullptr)
    for (std::size_t i = 0; i < cells.size(); ++i)
      numbers[i] = number_with_decimal_mark(plain_number(cells[i].text), ',').value_or(numbers[i]);
  return numbers;
}

}  // namespace ecosweep::sweep
