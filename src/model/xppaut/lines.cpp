#include "model/xppaut/lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "model/language/equations.hpp"
#include "model/language/lexer.hpp"
#include "text/text.hpp"

namespace ecosweep::model::xppaut {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
constexpr std::size_t kLongestLine = 8192;  // XPPAUT itself stops at 1024.

std::optional<int> whole_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

struct Subscript {
  std::size_t begin = 0;
  std::size_t end = 0;  ///< Past the closing bracket.
  std::string inside;
};

std::vector<Subscript> find_subscripts(const text::Passage& line) {
  const std::string& text = line.text();
  std::vector<Subscript> found;
  for (std::size_t at = text.find('['); at != kNowhere; at = text.find('[', found.back().end)) {
    const std::size_t close = text.find(']', at);
    if (close == kNowhere)
      text::refuse(line.place(at), "this bracket is never closed", "Add the missing `]`.");
    found.push_back({at, close + 1, text.substr(at + 1, close - at - 1)});
    std::erase(found.back().inside, ' ');
  }
  return found;
}

struct Range {
  long first = 0;
  long last = 0;
};

std::optional<Range> find_range(const text::Passage& line) {
  std::optional<Range> range;
  for (const Subscript& subscript : find_subscripts(line)) {
    const std::size_t dots = subscript.inside.find("..");
    if (dots == kNowhere) continue;
    const auto first = whole_number(subscript.inside.substr(0, dots));
    const auto last = whole_number(subscript.inside.substr(dots + 2));
    if (range)
      text::refuse(line.place(subscript.begin), "XPPAUT allows one range in a line",
                   "Write `[j]` for this one.");
    if (!first || !last)
      text::refuse(line.place(subscript.begin), "a range needs two whole numbers", "Write it like `[1..5]`.");
    range = {*first, *last};
  }
  return range;
}

std::optional<long> subscript_value(std::string_view inside, std::optional<long> j) {
  if (const auto number = whole_number(inside)) return *number;
  if (inside == "j" || inside.find("..") != kNowhere) return j;
  if (!j || !inside.starts_with('j')) return std::nullopt;
  const auto number = whole_number(inside.substr(2));
  if (number && inside[1] == '+') return *j + *number;
  if (number && inside[1] == '-') return *j - *number;
  if (number && inside[1] == '*') return *j * *number;
  return std::nullopt;
}

class LineReader {
 public:
  LineReader(const text::SourcePointer& source, std::vector<std::string>& warnings)
      : file_(source), text_(file_.text()), warnings_(warnings) {}

  std::vector<Line> run() && {
    while (at_ < text_.size()) {
      const text::Passage line = next_line();
      if (is_done(line)) break;
      if (line.text().starts_with('%')) {
        if (line.text().starts_with("%[")) write_out(block(), find_range(line), line.place());
      } else if (!line.text().empty()) {
        write_out({line}, find_range(line), line.place());
      }
    }
    return std::move(lines_);
  }

 private:
  // A backslash anywhere, even in a comment, ends the line's text and joins the next line to it.
  text::Passage joined_line() {
    text::Passage line;
    for (bool goes_on = true; goes_on && at_ < text_.size();) {
      const std::string_view part = text_.substr(at_, text_.find('\n', at_) - at_);
      const std::size_t start = part.find_first_not_of(" \t");
      if (line.text().starts_with('#') && start != kNowhere && part[start] != '#')
        warn(warnings_, file_.place(at_), "the backslash in the comment above makes this line a comment too",
             "Remove the backslash if the line should count.");
      const std::size_t cut = part.find('\\');
      goes_on = cut != kNowhere;
      line.append(file_, at_, std::min(cut, part.size()));
      at_ += part.size() + 1;
    }
    return line;
  }

  // Empty for a comment. Lines that begin with `%` are comments by custom, and come back for blocks' sake.
  text::Passage next_line() {
    const text::Passage whole = joined_line();
    const std::string_view text = whole.text();
    if (text.starts_with("#include "))
      text::refuse(whole.place(), "`#include` is not supported",
                   "Put the included file's text in its place.");
    std::size_t begin = 0;
    while (text::is_blank(text::character_at(text, begin).code))
      begin += text::character_at(text, begin).size;
    std::string_view kept = text.substr(begin, text.find('#') - begin);
    kept = kept.substr(0, kept.find_last_not_of(" \t;") + 1);
    text::Passage line;
    if (kept.empty() || kept.starts_with('"')) return line;
    if (kept.size() > kLongestLine)
      text::refuse(whole.place(), fmt::format("the line is longer than the limit of {} bytes", kLongestLine));
    for (const std::string_view integral : {"int{", "int[", "INT{", "INT["}) {
      const std::size_t found = kept.find(integral);
      if (found != kNowhere && kept.find('{', found) != kNowhere && !kept.starts_with('%'))
        refuse_feature(whole.place(begin + found), "a Volterra integral (`int`)");
    }
    line.append(whole, begin, kept.size());
    return line;
  }

  bool is_done(const text::Passage& line) {
    const std::string word = text::caseless_name(command_word(line.text()));
    if (!word.starts_with('d')) return false;
    if (!std::string_view("done").starts_with(word))
      warn(warnings_, line.place(), "XPPAUT takes this line for `done`, and reads no further",
           "If it is a comment, start it with `#`.");
    return true;
  }

  std::vector<text::Passage> block() {
    std::vector<text::Passage> lines;
    while (at_ < text_.size()) {
      text::Passage line = next_line();
      if (line.text().starts_with('%')) break;
      if (!line.text().empty()) lines.push_back(std::move(line));
      spend(file_.place(at_), 1);
    }
    return lines;
  }

  void write_out(const std::vector<text::Passage>& lines, std::optional<Range> range,
                 const text::Place& place) {
    const auto [first, last] = range.value_or(Range{});
    for (long j = first; !lines.empty(); j += first < last ? 1 : -1) {
      for (const text::Passage& line : lines) {
        spend(place, line.text().size());
        lines_.push_back({with_subscripts(line, range ? std::optional(j) : std::nullopt), range.has_value()});
      }
      if (j == last) break;
    }
  }

  static text::Passage with_subscripts(const text::Passage& line, std::optional<long> j) {
    text::Passage written;
    std::size_t copied = 0;
    for (const Subscript& subscript : find_subscripts(line)) {
      const auto value = subscript_value(subscript.inside, j);
      if (!value) {
        text::refuse(
            line.place(subscript.begin), "XPPAUT has no such index",
            "An index is a whole number or, with a range such as `[1..5]`: `j`, `j+2`, `j-2` or `j*2`.");
      }
      written.append(line, copied, subscript.begin - copied);
      written.append_made(std::to_string(*value), line.place(subscript.begin));
      copied = subscript.end;
    }
    written.append(line, copied, line.text().size() - copied);
    return written;
  }

  // An operation takes about two bytes to write.
  void spend(const text::Place& place, std::size_t bytes) {
    written_ += bytes;
    if (written_ > 2 * kMaxOperations) refuse_size(place);
  }

  text::Passage file_;
  std::string_view text_;
  std::vector<std::string>& warnings_;
  std::size_t at_ = 0;
  std::size_t written_ = 0;
  std::vector<Line> lines_;
};

}  // namespace

void warn(std::vector<std::string>& warnings, const text::Place& place, std::string_view cause,
          std::string_view mend) {
  constexpr std::size_t kMostWarnings = 10;
  if (warnings.size() < kMostWarnings) warnings.push_back(text::message_at(place, cause, mend));
}

void refuse_feature(const text::Place& place, std::string_view feature) {
  text::refuse(place, fmt::format("{} is not supported", feature),
               "ecosweep integrates ordinary differential equations only. Rewrite the model without it.");
}

std::string_view command_word(std::string_view line) {
  const std::size_t end = std::min(line.find_first_of(" \t=/'("), line.size());
  const std::size_t next = line.find_first_not_of(" \t", end);
  const bool defines = next != kNowhere && std::string_view("=/'(").find(line[next]) != kNowhere;
  return line.substr(0, defines ? 0 : end);
}

std::vector<Line> read_lines(const text::SourcePointer& source, std::vector<std::string>& warnings) {
  return LineReader(source, warnings).run();
}

text::Passage without_blanks(const text::Passage& passage, std::size_t offset) {
  text::Passage kept;
  for (std::size_t at = offset;;) {
    const text::Character c = text::character_at(passage.text(), at);
    if (c.size == 0 || text::is_blank(c.code)) {
      kept.append(passage, offset, at - offset);
      offset = at + c.size;
    }
    if (c.size == 0) return kept;
    at += c.size;
  }
}

}  // namespace ecosweep::model::xppaut
