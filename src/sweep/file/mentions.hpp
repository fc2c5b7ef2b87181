// The names that equations and expressions mention, found before they are parsed.
#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "text/source.hpp"

namespace ecosweep::sweep {

struct Mention {
  std::string_view name;
  std::size_t offset = 0;
  bool is_defined = false;  ///< It starts a line, before `=`: a helper.
  bool is_called = false;   ///< It stands before `(`: a function.
};

/// Every name outside comments and numbers.
std::vector<Mention> mentions_in(std::string_view text);

/// Names as they were declared, by their caseless form.
using Spellings = std::unordered_map<std::string, std::string>;

/// The text with every name that `spellings` has written as it was declared.
text::Passage respelled(const text::Passage& text, const Spellings& spellings);

}  // namespace ecosweep::sweep
