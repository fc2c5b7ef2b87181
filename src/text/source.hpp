// Input text with places in it, and messages that point at them.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace ecosweep::text {

/// A thousand times the largest model that anyone types, and still read within a second or two.
inline constexpr std::size_t kMaxFileBytes = std::size_t{16} << 20;

/// A whole file, or a command-line argument.
struct Source {
  std::string name;                      ///< As messages show it.
  std::string text;                      ///< UTF-8 with line feeds.
  std::vector<std::size_t> line_starts;  ///< Offsets into `text`.
};
using SourcePointer = std::shared_ptr<const Source>;

/// Decodes `bytes` (see `decode_text`). Throws `InputError` if they are too many or not text.
SourcePointer make_source(std::string name, std::string_view bytes, std::size_t max_bytes = kMaxFileBytes);
/// The same for a file or a pipe. Throws `InputError` if it cannot be read.
SourcePointer read_source(const std::filesystem::path& path, std::size_t max_bytes = kMaxFileBytes);

struct Place {
  SourcePointer source;    ///< Null for nowhere in particular.
  std::size_t offset = 0;  ///< In bytes.

  /// Lines and columns count from 1, and columns count characters, as in toml++.
  static Place at(SourcePointer source, std::size_t line, std::size_t column = 1);
  /// "file:line:column".
  [[nodiscard]] std::string where() const;
  /// The line, and a caret under the place. A long line is cut around it.
  [[nodiscard]] std::string quoted() const;
};

/// "file:line:column: cause", then the quoted line, then the mend. Write the cause in lower case with no full
/// stop, and the mend as a sentence.
std::string message_at(const Place& place, std::string_view cause, std::string_view mend = {});
/// Throws `InputError` with that message.
[[noreturn]] void refuse(const Place& place, std::string_view cause, std::string_view mend = {});
/// Throws `InputError` with both places of a name that is defined twice.
[[noreturn]] void refuse_twice(std::string_view name, const Place& first, const Place& second);

/// Text taken out of a source, which knows where each of its bytes came from.
class Passage {
 public:
  Passage() = default;
  /// All of a source.
  explicit Passage(const SourcePointer& source);
  /// The `value` of the TOML string whose opening quote is at `quote`, through any escapes. If no quote is
  /// there, the value is taken to stand at that place as it is.
  static Passage of_string(const Place& quote, std::string value);

  /// Adds text that stands at `origin`. All origins share one source.
  void append(std::string_view text, const Place& origin);
  /// Adds text that was made from what stands at `origin`, and so has that place throughout.
  void append_made(std::string_view text, const Place& origin);
  /// Adds a part of a passage from the same source.
  void append(const Passage& other, std::size_t offset, std::size_t size);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] Place place(std::size_t offset = 0) const;

 private:
  /// The origin of the text from one offset up to the next anchor's.
  struct Anchor {
    std::size_t offset = 0;
    std::size_t origin = 0;
    bool verbatim = true;
  };

  std::string text_;
  SourcePointer source_;
  std::vector<Anchor> anchors_;
};

}  // namespace ecosweep::text
