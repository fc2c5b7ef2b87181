// The lines of an .ode file as XPPAUT's parser gets them.
#pragma once

#include <string>
#include <vector>

#include "text/source.hpp"

namespace ecosweep::model::xppaut {

struct Line {
  text::Passage passage;  ///< Not empty, and with no blank at either end.
  bool from_array = false;
};

/// Keeps the first few warnings: a file with more has some other trouble.
void warn(std::vector<std::string>& warnings, const text::Place& place, std::string_view cause,
          std::string_view mend);

/// Refuses a feature of XPPAUT that is not an ordinary differential equation.
[[noreturn]] void refuse_feature(const text::Place& place, std::string_view feature);

/// The word that a line starts with if the line is a command such as `par a=1`, and not a definition.
std::string_view command_word(std::string_view line);

/// The lines up to `done`, with continuations joined, comments left out and arrays written out.
std::vector<Line> read_lines(const text::SourcePointer& source, std::vector<std::string>& warnings);

/// The passage from `offset` on, without the blanks that XPPAUT drops from formulas.
text::Passage without_blanks(const text::Passage& passage, std::size_t offset);

}  // namespace ecosweep::model::xppaut
