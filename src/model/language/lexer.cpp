#include "model/language/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "model/language/equations.hpp"
#include "text/text.hpp"

namespace ecosweep::model {
namespace {

// Brackets and commas are tokens but not operations.
constexpr std::size_t kMaxTokens = 3 * kMaxOperations;

struct Spelling {
  std::string_view text;
  TokenKind kind;
};

constexpr std::array<Spelling, 8> kLongSpellings{{{"**", TokenKind::power},
                                                  {"<=", TokenKind::less_equal},
                                                  {">=", TokenKind::greater_equal},
                                                  {"==", TokenKind::equal},
                                                  {"!=", TokenKind::not_equal},
                                                  {"and", TokenKind::logical_and},
                                                  {"or", TokenKind::logical_or},
                                                  {"not", TokenKind::logical_not}}};

struct Lookalikes {
  std::u32string_view characters;
  TokenKind kind;
};

constexpr std::array<Lookalikes, 15> kSigns{{{U"(（", TokenKind::open},
                                             {U")）", TokenKind::close},
                                             {U"*×·⋅∙•∗✕＊\u2062", TokenKind::times},
                                             {U"+＋", TokenKind::plus},
                                             {U"-−–—‐‑‒－", TokenKind::minus},
                                             {U"/÷∕⁄／", TokenKind::divide},
                                             {U"^＾", TokenKind::power},
                                             {U",，", TokenKind::comma},
                                             {U"=＝", TokenKind::assign},
                                             {U"'′’‘ʹʼ´＇", TokenKind::prime},
                                             {U"<＜", TokenKind::less},
                                             {U">＞", TokenKind::greater},
                                             {U"≤⩽", TokenKind::less_equal},
                                             {U"≥⩾", TokenKind::greater_equal},
                                             {U"≠", TokenKind::not_equal}}};

struct Stranger {
  std::u32string_view characters;
  std::string_view mend;
};

constexpr std::array<Stranger, 11> kStrangers{
    {{U"[]{}", "Use round brackets. There are no arrays: name states `x1`, `x2` and so on."},
     {U";", "Put each statement on a line of its own, with no `;`."},
     {U"%", "Write `mod(a, b)` for a remainder, or `#` to start a comment."},
     {U"&∧", "Write `and`."},
     {U"|∨", "Write `or`, or `abs(x)` for an absolute value."},
     {U"!~¬", "Write `not`, or `!=` for \"differs from\"."},
     {U"?:", "Write a choice as `if(condition, a, b)`, and a definition with `=`."},
     {U"√", "Write `sqrt(x)`."},
     {U".", "Names have no dots, and `*`, `/` and `^` need none."},
     {U"\\", "A line goes on by itself after an operator or inside brackets. LaTeX is not read."},
     {U"″", "Write a second derivative as two equations: `x' = v` and `v' = ...`."}}};

constexpr std::u32string_view kSuperscriptDigits = U"⁰¹²³⁴⁵⁶⁷⁸⁹";

class Lexer {
 public:
  explicit Lexer(const text::Passage& passage) : passage_(passage), text_(passage.text()) {}

  std::vector<Token> run() && {
    while (at_ < text_.size()) {
      if (tokens_.size() > kMaxTokens) refuse_size(passage_.place(at_));
      step();
    }
    add(TokenKind::end, 0);
    return std::move(tokens_);
  }

 private:
  void add(TokenKind kind, std::size_t size, double value = 0) {
    tokens_.push_back({kind, text_.substr(at_, size), value});
    at_ += size;
  }

  void step() {
    const text::Character c = text::character_at(text_, at_);
    if (c.code == ' ') {
      ++at_;
    } else if (c.code == '#') {
      at_ = std::min(text_.find('\n', at_), text_.size());
    } else if (c.code == '\n' || c.code == U'\u2028') {
      if (tokens_.empty() || tokens_.back().kind == TokenKind::line_end)
        at_ += c.size;
      else
        add(TokenKind::line_end, c.size);
    } else if (const Token number = read_number(passage_, at_); !number.text.empty()) {
      add(TokenKind::number, number.text.size(), number.value);
    } else if (!word_or_sign(c) && !superscript()) {
      if (!text::is_blank(c.code)) refuse_character(c);
      at_ += c.size;
    }
  }

  bool word_or_sign(text::Character c) {
    const std::size_t length = text::name_length(text_.substr(at_));
    if (length > text::kMaxNameBytes)
      text::refuse(passage_.place(at_),
                   fmt::format("this name is longer than the limit of {} bytes", text::kMaxNameBytes));
    const std::string_view word = text_.substr(at_, length > 0 ? length : 2);
    const auto* spelling = std::ranges::find(kLongSpellings, word, &Spelling::text);
    if (spelling != kLongSpellings.end() || length > 0) {
      add(spelling != kLongSpellings.end() ? spelling->kind : TokenKind::name, word.size());
      return true;
    }
    const auto* sign = std::ranges::find_if(
        kSigns, [&](const Lookalikes& signs) { return signs.characters.find(c.code) != std::string::npos; });
    if (sign != kSigns.end()) add(sign->kind, c.size);
    return sign != kSigns.end();
  }

  // `x⁻²` is `x^-2`.
  bool superscript() {
    const text::Character sign = text::character_at(text_, at_);
    std::size_t end = sign.code == U'⁻' || sign.code == U'⁺' ? at_ + sign.size : at_;
    std::optional<double> value;
    for (;;) {
      const text::Character c = text::character_at(text_, end);
      const std::size_t digit = kSuperscriptDigits.find(c.code);
      if (digit == std::string::npos) break;
      value = 10 * value.value_or(0) + static_cast<double>(digit);
      end += c.size;
    }
    if (!value) return false;
    tokens_.push_back({TokenKind::power, text_.substr(at_, end - at_)});
    add(TokenKind::number, end - at_, sign.code == U'⁻' ? -*value : *value);
    return true;
  }

  [[noreturn]] void refuse_character(text::Character c) const {
    std::string_view mend = "Remove it, or write it with the operators + - * / ^.";
    for (const Stranger& stranger : kStrangers) {
      if (stranger.characters.find(c.code) != std::string::npos) mend = stranger.mend;
    }
    std::string shown = c.code < ' ' ? "" : fmt::format(" `{}`", text_.substr(at_, c.size));
    if (c.code < ' ' || c.code > '~') shown += fmt::format(" (U+{:04X})", static_cast<unsigned>(c.code));
    text::refuse(passage_.place(at_), "unexpected character" + shown, mend);
  }

  const text::Passage& passage_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::vector<Token> tokens_;
};

}  // namespace

text::Place place_of(const text::Passage& passage, std::string_view part) {
  return passage.place(static_cast<std::size_t>(part.data() - passage.text().data()));
}

std::vector<Token> split_into_tokens(const text::Passage& passage) { return Lexer(passage).run(); }

Token read_number(const text::Passage& passage, std::size_t offset) {
  const std::string_view text = std::string_view(passage.text()).substr(offset);
  const auto digits_end = [&](std::size_t at) {
    while (at < text.size() && text[at] >= '0' && text[at] <= '9') ++at;
    return at;
  };
  std::size_t end = digits_end(0);
  if (text.substr(end).starts_with('.') && (end > 0 || digits_end(1) > 1)) end = digits_end(end + 1);
  if (end == 0) return {};
  std::string plain(text.substr(0, end));
  if (text.substr(end).starts_with('e') || text.substr(end).starts_with('E')) {
    const text::Character sign = text::character_at(text, end + 1);
    const bool negative = sign.code == '-' || sign.code == U'−' || sign.code == U'–';
    const std::size_t first = end + 1 + (negative || sign.code == '+' ? sign.size : 0);
    if (digits_end(first) > first) {
      end = digits_end(first);
      plain.append(negative ? "e-" : "e").append(text.substr(first, end - first));
    }
  }
  Token number{TokenKind::number, text.substr(0, end)};
  if (std::from_chars(plain.data(), plain.data() + plain.size(), number.value).ec != std::errc()) {
    text::refuse(passage.place(offset), "this number is outside the range of finite numbers",
                 "Sizes from 1e-308 to 1e308 can be held. Choose other units.");
  }
  return number;
}

void refuse_size(const text::Place& place) {
  text::refuse(
      place,
      fmt::format("the equations are too large: with functions written out, the limit is {} numbers, "
                  "names and operations",
                  kMaxOperations),
      "Give a quantity that is used many times a name, as a helper.");
}

}  // namespace ecosweep::model
