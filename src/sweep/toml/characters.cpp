#include "sweep/toml/characters.hpp"

#include <algorithm>

#include "text/text.hpp"

namespace ecosweep::sweep {

std::string_view trimmed(std::string_view text) {
  std::size_t begin = text.size();
  std::size_t end = text.size();
  for (std::size_t at = 0; at < text.size();) {
    const text::Character character = text::character_at(text, at);
    const std::size_t next = at + std::max<std::size_t>(character.size, 1);
    if (!is_blank(character.code) && character.code != '\n') {
      begin = std::min(begin, at);
      end = next;
    }
    at = next;
  }
  return text.substr(begin, end - begin);
}

std::string with_plain_minus(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size();) {
    const text::Character character = text::character_at(text, at);
    const std::size_t size = std::max<std::size_t>(character.size, 1);
    const bool dash = character.code == U'−' || (character.code >= U'‐' && character.code <= U'—');
    plain += dash ? "-" : text.substr(at, size);
    at += size;
  }
  return plain;
}

}  // namespace ecosweep::sweep
