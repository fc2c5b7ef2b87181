#include "text/text.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "ecosweep/errors.hpp"

namespace ecosweep::text {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xFFFD;
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

const utf8proc_uint8_t* unsigned_bytes(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

void append_utf8(std::string& text, char32_t code) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto size = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  text.append(bytes.begin(), bytes.begin() + size);
}

struct WideEncoding {
  std::string_view mark;
  bool big_endian = false;
};

// The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
constexpr std::array<WideEncoding, 4> kWideEncodings{
    {{"\xFF\xFE\0\0"sv, false}, {"\0\0\xFE\xFF"sv, true}, {"\xFF\xFE", false}, {"\xFE\xFF", true}}};

std::optional<WideEncoding> find_wide_encoding(std::string_view bytes) {
  for (const WideEncoding& encoding : kWideEncodings) {
    if (bytes.starts_with(encoding.mark)) return encoding;
  }
  // Without a mark, UTF-16 shows by the zero half of each ASCII character.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (4 * zeros[1] > bytes.size()) return kWideEncodings[2];
  if (4 * zeros[0] > bytes.size()) return kWideEncodings[3];
  return std::nullopt;
}

std::optional<std::string> decode_wide(std::string_view bytes, const WideEncoding& encoding) {
  const std::size_t width = encoding.mark.size();
  if (bytes.size() % width != 0) return std::nullopt;
  const auto unit = [&](std::size_t at) {
    char32_t code = 0;
    for (std::size_t i = 0; i < width; ++i)
      code = code << 8 | unsigned_bytes(bytes)[at + (encoding.big_endian ? i : width - 1 - i)];
    return code;
  };
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    char32_t code = unit(at);
    if (code >> 10 == 0xD800 >> 10 && at + width < bytes.size() && unit(at + width) >> 10 == 0xDC00 >> 10) {
      at += width;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    if (!utf8proc_codepoint_valid(static_cast<utf8proc_int32_t>(code))) return std::nullopt;
    append_utf8(text, code);
  }
  return text;
}

char32_t from_windows_1252(unsigned char byte) {
  // Elsewhere the code page agrees with Unicode.
  constexpr std::u32string_view kFrom80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  return byte >= 0x80 && byte < 0xA0 ? kFrom80[byte - 0x80] : byte;
}

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; });
}

std::string decode_narrow(std::string_view bytes) {
  if (is_ascii(bytes)) return std::string(bytes);
  const auto is_stray = [](Character c) { return c.code == kReplacement && c.size == 1; };
  std::size_t sequences = 0;
  std::size_t strays = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const Character c = character_at(bytes, at);
    sequences += c.size > 1 ? 1 : 0;
    strays += is_stray(c) ? 1 : 0;
    at += c.size;
  }
  if (strays == 0) return std::string(bytes);
  // Windows-1252 can form a UTF-8 sequence by chance, and UTF-8 can hold a pasted byte: the majority decides.
  const bool utf8 = sequences > strays || bytes.starts_with(kUtf8Mark);
  std::string text;
  for (std::size_t at = 0; at < bytes.size();) {
    Character c = character_at(bytes, at);
    if (!utf8 || is_stray(c)) c = {from_windows_1252(unsigned_bytes(bytes)[at]), 1};
    append_utf8(text, c.code);
    at += c.size;
  }
  return text;
}

std::string_view mend_for_binary(std::string_view bytes) {
  if (bytes.starts_with("\x89HDF")) return "It looks like a result file. Give the sweep file instead.";
  if (bytes.starts_with("PK") || bytes.starts_with("\xD0\xCF"))
    return "It looks like a spreadsheet or a document. Save it as CSV or as plain text.";
  return "It may be damaged or cut short. Save it as plain text in UTF-8.";
}

std::string map_unicode(std::string_view text, int options) {
  if (text.size() > kMaxNameBytes) return std::string(text);
  utf8proc_uint8_t* mapped = nullptr;
  const auto size = utf8proc_map(
      unsigned_bytes(text), static_cast<utf8proc_ssize_t>(text.size()), &mapped,
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | UTF8PROC_COMPAT | options));
  std::string result = size < 0 ? std::string(text) : std::string(mapped, mapped + size);
  std::free(mapped);
  return result;
}

bool belongs_in_name(char32_t code, bool first) {
  // Unicode files these two primes under letters.
  if (code == U'ʹ' || code == U'ʼ') return false;
  const utf8proc_property_t& property = *utf8proc_get_property(static_cast<utf8proc_int32_t>(code));
  if (property.decomp_type == UTF8PROC_DECOMP_TYPE_SUPER) return false;
  switch (property.category) {
    case UTF8PROC_CATEGORY_LU:
    case UTF8PROC_CATEGORY_LL:
    case UTF8PROC_CATEGORY_LT:
    case UTF8PROC_CATEGORY_LM:
    case UTF8PROC_CATEGORY_LO:
    case UTF8PROC_CATEGORY_NL:
      return true;
    case UTF8PROC_CATEGORY_MN:
    case UTF8PROC_CATEGORY_MC:
    case UTF8PROC_CATEGORY_ND:
      return !first;
    case UTF8PROC_CATEGORY_NO:
      return !first && property.decomp_type == UTF8PROC_DECOMP_TYPE_SUB;
    default:
      return code == '_';
  }
}

// Insertions, deletions, replacements and swaps of neighbours (Damerau 1964).
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

std::string decode_text(std::string_view bytes, std::string_view origin) {
  const auto wide = find_wide_encoding(bytes);
  const auto decoded = wide ? decode_wide(bytes, *wide) : decode_narrow(bytes);
  if (!decoded || decoded->find('\0') != std::string::npos)
    throw InputError(fmt::format("{}: this is not a text file\n{}", origin, mend_for_binary(bytes)));
  std::string_view rest = *decoded;
  while (rest.starts_with(kUtf8Mark)) rest.remove_prefix(kUtf8Mark.size());
  if (rest.ends_with('\x1A')) rest.remove_suffix(1);  // The end-of-file mark of DOS.
  if (rest.find('\r') == std::string::npos) return std::string(rest);
  std::string text;
  text.reserve(rest.size());
  for (std::size_t i = 0; i < rest.size(); ++i) {
    if (rest[i] != '\r')
      text += rest[i];
    else if (!rest.substr(i + 1).starts_with('\n'))
      text += '\n';
  }
  return text;
}

Character character_at(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) return {};
  text.remove_prefix(offset);
  if (unsigned_bytes(text)[0] < 0x80) return {unsigned_bytes(text)[0], 1};
  utf8proc_int32_t code = 0;
  const auto size = utf8proc_iterate(unsigned_bytes(text), static_cast<utf8proc_ssize_t>(text.size()), &code);
  if (size < 0) return {kReplacement, 1};
  return {static_cast<char32_t>(code), static_cast<std::size_t>(size)};
}

bool is_blank(char32_t code) {
  const auto category = utf8proc_category(static_cast<utf8proc_int32_t>(code));
  return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_CF || code == '\t' ||
         code == '\r' || code == '\f';
}

std::size_t name_length(std::string_view text) {
  for (std::size_t length = 0;;) {
    const Character c = character_at(text, length);
    if (!belongs_in_name(c.code, length == 0)) return length;
    length += c.size;
  }
}

bool is_name(std::string_view text) {
  return !text.empty() && text.size() <= kMaxNameBytes && name_length(text) == text.size();
}

std::string normal_name(std::string_view name) {
  return is_ascii(name) ? std::string(name) : map_unicode(name, 0);
}

std::string caseless_name(std::string_view name) { return map_unicode(name, UTF8PROC_CASEFOLD); }

std::optional<std::string> nearest_word(std::string_view word, std::span<const std::string> candidates) {
  constexpr std::size_t kLongestWord = 64;  // The distance costs the square of the length.
  constexpr std::size_t kShortestAbbreviation = 3;
  if (word.size() > kLongestWord) return std::nullopt;
  const std::string typed = caseless_name(word);
  std::optional<std::string> nearest;
  std::size_t least = std::string::npos;
  for (const std::string& candidate : candidates) {
    if (candidate.size() > kLongestWord || candidate == word) continue;
    const std::string meant = caseless_name(candidate);
    const auto [shorter, longer] = std::minmax({typed.size(), meant.size()});
    const bool abbreviated =
        shorter >= kShortestAbbreviation && (meant.starts_with(typed) || typed.starts_with(meant));
    // Any two one-letter names are one slip apart, so short words are allowed none.
    const std::size_t allowed = shorter < 2 || longer < 3 ? 0 : (longer + 1) / 3;
    if (!abbreviated && longer - shorter > allowed) continue;
    const std::size_t distance = edit_distance(typed, meant);
    if ((abbreviated || distance <= allowed) && distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string did_you_mean(std::string_view word, std::span<const std::string> candidates,
                         std::string_view otherwise) {
  const auto nearest = nearest_word(word, candidates);
  return nearest ? fmt::format("Did you mean `{}`?", *nearest) : std::string(otherwise);
}

}  // namespace ecosweep::text
