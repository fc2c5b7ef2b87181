#include "sweep/file/mentions.hpp"

#include <algorithm>

#include "sweep/toml/characters.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {

std::vector<Mention> mentions_in(std::string_view text) {
  std::vector<Mention> mentions;
  bool line_start = true;
  for (std::size_t at = 0; at < text.size();) {
    std::size_t length = text::name_length(text.substr(at));
    const text::Character character = text::character_at(text, at);
    if (text[at] == '#') {
      length = std::min(text.find('\n', at), text.size()) - at;
    } else if (length > 0) {
      const bool exponent = at > 0 && (is_digit(text[at - 1]) || text[at - 1] == '.');
      const std::string_view rest =
          text.substr(std::min(text.find_first_not_of(" \t", at + length), text.size()));
      if (!exponent)
        mentions.push_back({text.substr(at, length), at,
                            line_start && rest.starts_with('=') && !rest.starts_with("=="),
                            rest.starts_with('(')});
    }
    line_start = text[at] == '\n' || (line_start && is_blank(character.code));
    at += std::max({length, character.size, std::size_t{1}});
  }
  return mentions;
}

text::Passage respelled(const text::Passage& text, const Spellings& spellings) {
  const std::string_view typed = text.text();
  text::Passage result;
  std::size_t copied = 0;
  for (const Mention& mention : mentions_in(typed)) {
    const auto declared = spellings.find(text::caseless_name(mention.name));
    if (declared == spellings.end()) continue;
    if (mention.offset > copied)
      result.append(typed.substr(copied, mention.offset - copied), text.place(copied));
    result.append(declared->second, text.place(mention.offset));
    copied = mention.offset + mention.name.size();
  }
  result.append(typed.substr(copied), text.place(copied));
  return result;
}

}  // namespace ecosweep::sweep
