#include "text/source.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include "ecosweep/errors.hpp"
#include "text/text.hpp"

namespace ecosweep::text {
namespace {

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) != 0x80; }

std::size_t character_start(std::string_view text, std::size_t offset) {
  offset = std::min(offset, text.size());
  while (offset > 0 && offset < text.size() && !starts_character(text[offset])) --offset;
  return offset;
}

struct Position {
  std::size_t line_number = 0;
  std::string_view line;
  std::size_t offset = 0;  ///< In the line.
};

Position position_of(const Place& place) {
  const std::string_view text = place.source->text;
  const std::size_t offset = character_start(text, place.offset);
  const auto& starts = place.source->line_starts;
  const auto number = static_cast<std::size_t>(std::ranges::upper_bound(starts, offset) - starts.begin());
  const std::size_t start = starts[number - 1];
  return {number, text.substr(start, text.find('\n', start) - start), offset - start};
}

std::size_t terminal_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t at = 0; at < text.size();) {
    const Character c = character_at(text, at);
    width += c.code < 0x80 ? 1 : utf8proc_charwidth(static_cast<utf8proc_int32_t>(c.code));
    at += c.size;
  }
  return width;
}

}  // namespace

SourcePointer make_source(std::string name, std::string_view bytes, std::size_t max_bytes) {
  if (bytes.size() > max_bytes) {
    throw InputError(fmt::format("{}: the file is larger than the limit of {} MiB\nIs it the right file?",
                                 name, max_bytes >> 20));
  }
  auto source = std::make_shared<Source>();
  source->text = decode_text(bytes, name);
  source->name = std::move(name);
  source->line_starts.push_back(0);
  for (std::size_t i = 0; i < source->text.size(); ++i) {
    if (source->text[i] == '\n') source->line_starts.push_back(i + 1);
  }
  return source;
}

SourcePointer read_source(const std::filesystem::path& path, std::size_t max_bytes) {
  constexpr std::size_t kBlock = std::size_t{1} << 16;
  const auto close = [](std::FILE* opened) { std::fclose(opened); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  std::string bytes;
  // A pipe has no size to ask for, and may never end.
  for (std::size_t got = kBlock; file && got == kBlock && bytes.size() <= max_bytes;) {
    const std::size_t size = bytes.size();
    bytes.resize(size + kBlock);
    got = std::fread(&bytes[size], 1, kBlock, file.get());
    bytes.resize(size + got);
  }
  if (!file || std::ferror(file.get()) != 0) {
    const std::string reason = std::generic_category().message(errno);
    throw InputError(fmt::format("{}: cannot read this file: {}", path.string(), reason));
  }
  return make_source(path.string(), bytes, max_bytes);
}

Place Place::at(SourcePointer source, std::size_t line, std::size_t column) {
  const std::string& text = source->text;
  std::size_t offset = source->line_starts[std::clamp<std::size_t>(line, 1, source->line_starts.size()) - 1];
  for (; column > 1 && offset < text.size() && text[offset] != '\n'; --column)
    offset += character_at(text, offset).size;
  return {std::move(source), offset};
}

std::string Place::where() const {
  if (!source) return {};
  const Position position = position_of(*this);
  const auto column = 1 + std::ranges::count_if(position.line.substr(0, position.offset), starts_character);
  return fmt::format("{}:{}:{}", source->name, position.line_number, column);
}

std::string Place::quoted() const {
  constexpr std::size_t kReach = 90;  // Bytes shown on either side of the place.
  if (!source) return {};
  const auto [number, line, at] = position_of(*this);
  const std::size_t first = character_start(line, at - std::min(at, kReach));
  const std::size_t last = character_start(line, at + kReach);
  const std::string before = fmt::format("{}{}", first > 0 ? "..." : "", line.substr(first, at - first));
  std::string shown =
      fmt::format("{}{}{}", before, line.substr(at, last - at), last < line.size() ? "..." : "");
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  const std::string label = std::to_string(number);
  return fmt::format("  {} | {}\n  {} | {}^", label, shown, std::string(label.size(), ' '),
                     std::string(terminal_width(before), ' '));
}

std::string message_at(const Place& place, std::string_view cause, std::string_view mend) {
  std::string message =
      place.source ? fmt::format("{}: {}\n{}", place.where(), cause, place.quoted()) : std::string(cause);
  if (!mend.empty()) message.append("\n").append(mend);
  return message;
}

void refuse(const Place& place, std::string_view cause, std::string_view mend) {
  throw InputError(message_at(place, cause, mend));
}

void refuse_twice(std::string_view name, const Place& first, const Place& second) {
  refuse(second, fmt::format("`{}` is defined twice", name),
         message_at(first, "the other definition is here", "Remove or rename one of them."));
}

Passage::Passage(const SourcePointer& source) : text_(source->text), source_(source), anchors_(1) {}

Passage Passage::of_string(const Place& quote, std::string value) {
  Passage passage;
  passage.text_ = std::move(value);
  passage.source_ = quote.source;
  if (!quote.source) return passage;
  const std::string_view raw = quote.source->text;
  std::size_t from = std::min(quote.offset, raw.size());
  const bool has_escapes = raw.substr(from).starts_with('"');
  if (raw.substr(from).starts_with(R"(""")") || raw.substr(from).starts_with("'''")) {
    from += raw.substr(from + 3).starts_with('\n') ? 4 : 3;
  } else if (has_escapes || raw.substr(from).starts_with('\'')) {
    ++from;
  }
  passage.anchors_.push_back({0, from});
  for (std::size_t to = 0; has_escapes && to < passage.text_.size() && from + 1 < raw.size();) {
    if (raw[from] != '\\') {
      ++from;
      ++to;
      continue;
    }
    const char kind = raw[from + 1];
    if (kind == ' ' || kind == '\t' || kind == '\n') {
      from = std::min(raw.find_first_not_of(" \t\n", from + 1), raw.size());
    } else {
      from += 2 + (kind == 'u' ? 4 : 0) + (kind == 'U' ? 8 : 0);
      to += character_at(passage.text_, to).size;
    }
    passage.anchors_.push_back({to, from});
  }
  return passage;
}

void Passage::append(std::string_view text, const Place& origin) {
  source_ = origin.source;
  anchors_.push_back({text_.size(), origin.offset});
  text_ += text;
}

void Passage::append_made(std::string_view text, const Place& origin) {
  append(text, origin);
  anchors_.back().verbatim = false;
}

void Passage::append(const Passage& other, std::size_t offset, std::size_t size) {
  source_ = other.source_;
  auto anchor = std::ranges::upper_bound(other.anchors_, offset, {}, &Anchor::offset);
  if (anchor != other.anchors_.begin())
    anchors_.push_back({text_.size(), other.place(offset).offset, std::prev(anchor)->verbatim});
  for (; anchor != other.anchors_.end() && anchor->offset < offset + size; ++anchor)
    anchors_.push_back({text_.size() + anchor->offset - offset, anchor->origin, anchor->verbatim});
  text_.append(other.text_, offset, size);
}

Place Passage::place(std::size_t offset) const {
  const auto after = std::ranges::upper_bound(anchors_, offset, {}, &Anchor::offset);
  if (after == anchors_.begin()) return {source_, 0};
  const Anchor& anchor = *std::prev(after);
  return {source_, anchor.origin + (anchor.verbatim ? offset - anchor.offset : 0)};
}

}  // namespace ecosweep::text
