#include "sweep/toml/repair.hpp"

#include <fmt/core.h>

#include <optional>
#include <unordered_map>
#include <utility>

#include "ecosweep/errors.hpp"
#include "sweep/limits.hpp"
#include "sweep/toml/characters.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

constexpr std::string_view kEquationsMend =
    R"(Equations go under [model], between equations = """ and a closing """.)";

bool is_curly_double(char32_t c) { return c == U'“' || c == U'”' || c == U'„'; }
bool is_curly_single(char32_t c) { return c == U'‘' || c == U'’'; }

// The TOML spelling of a number, truth value or date; nothing if the word is none of them.
std::optional<std::string> as_literal(std::string_view typed) {
  std::string word = with_plain_minus(typed);
  const std::size_t sign = word[0] == '-' || word[0] == '+' ? 1 : 0;
  const std::string_view body = std::string_view(word).substr(sign);
  if (word == "true" || word == "false" || body == "inf" || body == "nan") return word;
  if (body.empty() || !(is_digit(body[0]) || (body[0] == '.' && body.size() > 1 && is_digit(body[1]))))
    return {};
  const bool prefixed = body.starts_with("0x") || body.starts_with("0o") || body.starts_with("0b");
  if (body.find_first_not_of(prefixed ? "0123456789abcdefABCDEFxo_" : "0123456789eE+-._:TZ") !=
      std::string::npos)
    return {};
  if (const std::size_t point = word.find('.'); point != std::string::npos) {
    if (!is_digit(word[point + 1])) word.insert(point + 1, "0");
    if (point == sign) word.insert(point, "0");
  }
  // TOML's integers end at 2^63, where people mean a float.
  constexpr std::string_view kLargestInteger = "9223372036854775807";
  const std::string_view digits = std::string_view(word).substr(sign);
  if (digits.find_first_not_of("0123456789") == std::string::npos &&
      std::pair(digits.size(), digits) > std::pair(kLargestInteger.size(), kLargestInteger))
    word += ".0";
  return word;
}

class TomlRepairer {
 public:
  TomlRepairer(const text::Place& start, bool lone_value)
      : source_(start.source), text_(source_->text), at_(start.offset), copied_(at_), in_key_(!lone_value) {
    if (lone_value) repaired_.append("value=", start);
  }

  text::Passage run() {
    if (source_->line_starts.size() > kMaxSweepLines)
      text::refuse(place(source_->line_starts[kMaxSweepLines]),
                   fmt::format("the file is past the limit of {} lines", kMaxSweepLines),
                   "Is it the right file?");
    while (at_ < text_.size()) step();
    // An open bracket makes nonsense of all that follows, so it is the mistake to report.
    if (!open_.empty())
      text::refuse(place(open_[0]), fmt::format("this `{}` is never closed", text_[open_[0]]),
                   fmt::format("Add the missing `{}`.", text_[open_[0]] == '[' ? ']' : '}'));
    if (!complaint_.empty()) throw InputError(complaint_);
    replace(0, "\n");
    return std::move(repaired_);
  }

 private:
  [[nodiscard]] text::Place place(std::size_t offset) const { return {source_, offset}; }
  [[nodiscard]] text::Character peek(std::size_t offset) const { return text::character_at(text_, offset); }
  [[nodiscard]] bool inside(char bracket) const { return !open_.empty() && text_[open_.back()] == bracket; }
  [[nodiscard]] std::size_t line_end() const { return std::min(text_.find('\n', at_), text_.size()); }

  void replace(std::size_t length, std::string_view with) {
    if (at_ > copied_) repaired_.append(text_.substr(copied_, at_ - copied_), place(copied_));
    if (!with.empty()) repaired_.append(with, place(at_));
    copied_ = at_ += length;
  }

  void complain(std::string_view cause, std::string_view mend) {
    if (complaint_.empty()) complaint_ = text::message_at(place(at_), cause, mend);
  }

  void step() {
    const auto [code, size] = peek(at_);
    if (code == '#' || (previous_ == '\n' && text_.substr(at_).starts_with(kCodeFence)))
      return replace(line_end() - at_, "");
    if (code == '\n') return line_break();
    if (is_blank(code)) return size == 1 ? void(++at_) : odd_blanks();
    if (++items_ > 2 * kMaxTomlItems)  // Each comes with its `=` or `,`.
      text::refuse(place(at_), fmt::format("the file is past the limit of {} keys and values", kMaxTomlItems),
                   "Write long axes as { from, to, points }, or use run.parameter_table.");
    const char32_t previous = std::exchange(previous_, code);
    if (code == '"' || code == '\'' || is_curly_double(code) || is_curly_single(code)) return string(code);
    if (code == '[' || code == '{') return open(previous);
    if (code == ']' || code == '}') return close(previous);
    if (code == '=') return equals();
    if (code == ',') return comma();
    in_key_ ? key_word() : value_word();
  }

  void odd_blanks() {
    std::size_t end = at_;
    while (is_blank(peek(end).code)) end += peek(end).size;
    replace(end - at_, " ");
  }

  void line_break() {
    if (inside('{')) return replace(1, " ");
    ++at_;
    if (!open_.empty()) return;
    in_key_ = true;
    previous_ = '\n';
    key_.clear();
    key_parts_ = 0;
  }

  void open(char32_t previous) {
    if (open_.size() == kMaxTomlDepth)
      text::refuse(place(at_), fmt::format("brackets nest past the limit of {}", kMaxTomlDepth),
                   "A sweep file needs no brackets within brackets.");
    if (in_key_ && (text_[at_] == '{' || (previous != '\n' && (previous != '[' || open_.size() > 1))))
      complain("a key is expected here", "Write key = value.");
    if (text_[at_] == '{') {
      in_key_ = true;
      key_parts_ = 0;
    }
    open_.push_back(at_++);
  }

  void close(char32_t previous) {
    const char bracket = text_[at_];
    if (!inside(bracket == ']' ? '[' : '{')) {
      if (!open_.empty())
        text::refuse(place(at_),
                     fmt::format("this `{}` does not match the `{}` at {}", bracket, text_[open_.back()],
                                 place(open_.back()).where()),
                     "Close `[` with `]`, and `{` with `}`.");
      text::refuse(place(at_), fmt::format("this `{}` closes nothing", bracket), "Remove it.");
    }
    open_.pop_back();
    if (in_key_ && bracket == ']') {
      if (previous == '[')
        complain("this section has no name", "Write [model], [parameters], [initial] or [run].");
      section_ = key_;
      if (previous != ']' && open_.empty()) define("[" + key_ + "]", "[" + key_ + "]");
    } else {
      in_key_ = false;
    }
    ++at_;
  }

  void equals() {
    if (in_key_ && open_.empty() && key_parts_ == 0)
      complain("a key is missing before this `=`", "Write key = value.");
    if (in_key_ && open_.empty()) define(section_ + "." + key_, key_);
    in_key_ = false;
    ++at_;
  }

  void comma() {
    const bool between_digits =
        at_ > 0 && is_digit(text_[at_ - 1]) && at_ + 1 < text_.size() && is_digit(text_[at_ + 1]);
    if (between_digits && !inside('['))
      complain("a number cannot hold a comma",
               "Write 0.5 for a half and 1000 for a thousand; a list needs [ ].");
    if (!inside('{')) return void(++at_);
    in_key_ = true;
    key_parts_ = 0;
    const std::size_t next = text_.find_first_not_of(" \t\n", at_ + 1);
    next != std::string::npos&& text_[next] == '}' ? replace(1, "") : void(++at_);
  }

  // toml++ would name only the second place.
  void define(const std::string& path, std::string_view name) {
    const auto [first, is_new] = defined_.emplace(path, key_start_);
    if (!is_new && complaint_.empty()) text::refuse_twice(name, place(first->second), place(key_start_));
  }

  void add_key_part(std::string_view part) {
    if (key_parts_ == 0) key_start_ = at_;
    if (++key_parts_ > kMaxTomlDepth)
      text::refuse(place(key_start_), "this is not a key", "Write key = value, or start a comment with #.");
    if (key_parts_ == 1) key_.clear();
    key_ += (key_parts_ == 1 ? "" : ".") + std::string(part);
  }

  [[nodiscard]] std::string_view word(std::string_view stops) const {
    std::size_t end = at_;
    while (end < text_.size() && stops.find(text_[end]) == std::string::npos && !is_blank(peek(end).code))
      end += std::max<std::size_t>(peek(end).size, 1);
    return text_.substr(at_, end - at_);
  }

  void key_word() {
    if (text_[at_] == '.') {
      if (key_parts_ == 0) complain("a key cannot start with a dot", "Write key = value.");
      return void(++at_);
    }
    const std::string_view part = word("\n#=.,[]{}\"\\");
    add_key_part(part);
    if (!part.empty() &&
        part.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-") ==
            std::string::npos)
      return void(at_ += part.size());
    if (!text::is_name(part)) {
      const bool derivative = part.find_first_of("'/") != std::string::npos || part.ends_with("′");
      complain(fmt::format("`{}` cannot be a key", part.empty() ? "\\" : part),
               derivative ? kEquationsMend : "Write name = value, or start a comment with #.");
    }
    replace(std::max<std::size_t>(part.size(), 1), fmt::format("\"{}\"", part));
  }

  void value_word() {
    const std::string_view typed = word("\n#=,[]{}");
    const auto literal = as_literal(typed);
    if (literal) return *literal == typed ? void(at_ += typed.size()) : replace(typed.size(), *literal);
    complain(fmt::format("`{}` is not a number", typed.substr(0, 80)),
             R"(Put an expression or a word in double quotes, as in "2*K" or "log".)");
    at_ += typed.size();
  }

  // How many bytes the delimiter takes if it stands at `offset`, or 0.
  [[nodiscard]] std::size_t delimiter_at(std::size_t offset, char32_t opening, int count) const {
    std::size_t end = offset;
    for (int i = 0; i < count; ++i) {
      const auto [code, size] = peek(end);
      const bool matches = code == opening ||
                           (is_curly_double(opening) && (is_curly_double(code) || code == '"')) ||
                           (is_curly_single(opening) && is_curly_single(code));
      if (!matches) return 0;
      end += size;
    }
    return end - offset;
  }

  void string(char32_t opening) {
    const bool escapes = opening == '"' || is_curly_double(opening);
    const int count = delimiter_at(at_, opening, 3) > 0 ? 3 : 1;
    const std::size_t body = at_ + delimiter_at(at_, opening, count);
    std::size_t end = body;
    while (end < text_.size() && (text_[end] != '\n' || count == 3) &&
           !((opening > 0x7F || text_[end] == static_cast<char>(opening)) &&
             delimiter_at(end, opening, count) > 0)) {
      if (escapes && text_[end] == '\\') check_escape(end++, count == 3);
      end += opening > 0x7F ? std::max<std::size_t>(peek(end).size, 1) : 1;
    }
    const std::string plain(static_cast<std::size_t>(count), escapes ? '"' : '\'');
    if (end >= text_.size() || text_[end] == '\n') {
      if (!complaint_.empty()) throw InputError(complaint_);
      text::refuse(
          place(at_), "this quotation is never closed",
          count == 3
              ? fmt::format("End it with {}.", plain)
              : fmt::format(R"(End it with {}. Text of several lines goes between """ and """.)", plain));
    }
    if (end - body > text::kMaxFileBytes && !key_.ends_with("parameter_table"))
      text::refuse(place(at_),
                   fmt::format("this text is past the limit of {} MiB", text::kMaxFileBytes >> 20),
                   "Name repeated terms with helpers or functions.");
    // Up to two quotes may stand just inside the closing three.
    for (int extra = 0; extra < 2 && count == 3 && opening <= 0x7F && delimiter_at(end + 1, opening, 3) > 0;
         ++extra)
      ++end;
    if (in_key_) add_key_part(text_.substr(body, end - body));
    replace(body - at_, plain);
    at_ = end;
    replace(delimiter_at(end, opening, count), plain);
  }

  void check_escape(std::size_t backslash, bool multiline) const {
    const std::string_view rest = text_.substr(backslash + 1);
    const std::size_t next = rest.find_first_not_of(" \t");
    if (next == std::string::npos || (multiline && rest[next] == '\n')) return;
    const bool unicode = (rest[0] == 'u' || rest[0] == 'U') && rest.size() > 1 &&
                         std::isxdigit(static_cast<unsigned char>(rest[1])) != 0;
    if (!unicode && std::string_view("btnfr\"\\").find(rest[0]) == std::string::npos)
      text::refuse(place(backslash), "a backslash has a special meaning between double quotes",
                   "Write a path with forward slashes, or put the text in single quotes.");
  }

  text::SourcePointer source_;
  std::string_view text_;
  std::size_t at_;
  std::size_t copied_;  ///< The text before this offset is in `repaired_`.
  bool in_key_;
  text::Passage repaired_;
  std::string complaint_;
  char32_t previous_ = '\n';       ///< The first character of the last token.
  std::vector<std::size_t> open_;  ///< Offsets of brackets.
  std::size_t items_ = 0;
  std::string section_;
  std::string key_;
  std::size_t key_start_ = 0;
  std::size_t key_parts_ = 0;
  std::unordered_map<std::string, std::size_t> defined_;
};

}  // namespace

text::Passage repair_toml(const text::SourcePointer& source) {
  return TomlRepairer({source, 0}, false).run();
}

text::Passage repair_toml_value(const text::Place& start) { return TomlRepairer(start, true).run(); }

}  // namespace ecosweep::sweep
