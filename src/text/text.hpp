// Text as people save it, and names as people type them.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace ecosweep::text {

/// Turns UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark and with any line ends,
/// into UTF-8 with line feeds. Throws `InputError`, naming `origin`, if the bytes are not text.
std::string decode_text(std::string_view bytes, std::string_view origin);

/// Longer text is never a name, and is compared as it is: normalising can take quadratic time.
inline constexpr std::size_t kMaxNameBytes = 1'000;

struct Character {
  char32_t code = 0;     ///< 0 at the end of the text.
  std::size_t size = 0;  ///< In bytes.
};

/// The character that starts at `offset` of UTF-8 text.
Character character_at(std::string_view text, std::size_t offset);

/// Whether it is a space of any width, a tab or an invisible mark.
bool is_blank(char32_t code);

/// The length in bytes of the name that `text` starts with, or 0. Superscript digits are not part of a name.
std::size_t name_length(std::string_view text);
/// Whether all of `text` is one name.
bool is_name(std::string_view text);
/// The form in which names are compared (NFKC).
std::string normal_name(std::string_view name);
/// The same with letter case removed.
std::string caseless_name(std::string_view name);

/// The candidate that `word` is most likely a slip for, if any is near.
std::optional<std::string> nearest_word(std::string_view word, std::span<const std::string> candidates);
/// "Did you mean `x`?" for the nearest candidate, or `otherwise`.
std::string did_you_mean(std::string_view word, std::span<const std::string> candidates,
                         std::string_view otherwise = {});

}  // namespace ecosweep::text
