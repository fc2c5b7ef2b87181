// What word processors and spreadsheets put in place of ASCII.
#pragma once

#include <string>
#include <string_view>

namespace ecosweep::sweep {

/// Starts a line that came along when the file was copied from a README.
inline constexpr std::string_view kCodeFence = "```";

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// A space of any width, no-break and zero-width ones included. Not a line break.
constexpr bool is_blank(char32_t c) {
  return c == ' ' || c == '\t' || c == 0xA0 || (c >= 0x2000 && c <= 0x200F) || (c >= 0x202A && c <= 0x202F) ||
         c == 0x205F || c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

/// Without blanks and line breaks at either end.
std::string_view trimmed(std::string_view text);

/// With `-` for every minus sign and dash.
std::string with_plain_minus(std::string_view text);

}  // namespace ecosweep::sweep
