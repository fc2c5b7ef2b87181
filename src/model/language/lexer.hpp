// Equation text as tokens, whether typed or pasted from a paper.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace ecosweep::model {

enum class TokenKind : std::uint8_t {
  number,
  name,
  plus,
  minus,
  times,
  divide,
  power,
  less,
  less_equal,
  greater,
  greater_equal,
  equal,
  not_equal,
  logical_and,
  logical_or,
  logical_not,
  open,
  close,
  comma,
  prime,
  assign,
  line_end,
  end,
};

constexpr bool is_comparison(TokenKind kind) {
  return kind >= TokenKind::less && kind <= TokenKind::not_equal;
}

struct Token {
  TokenKind kind = TokenKind::end;
  std::string_view text;  ///< A view of the passage, which is how a token knows its place.
  double value = 0;       ///< Of a number.
};

/// The place of a view of the passage's text.
text::Place place_of(const text::Passage& passage, std::string_view part);

/// Leaves out spaces, comments and empty lines. The last token is `end`.
std::vector<Token> split_into_tokens(const text::Passage& passage);

/// The unsigned number at `offset`, if one starts there; else a token with no text.
Token read_number(const text::Passage& passage, std::size_t offset);

/// Refuses text that is past `kMaxOperations`.
[[noreturn]] void refuse_size(const text::Place& place);

}  // namespace ecosweep::model
