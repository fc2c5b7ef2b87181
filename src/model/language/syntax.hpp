// The grammar of the equation language. Nothing here knows what a name means.
#pragma once

#include <cstdint>
#include <vector>

#include "model/language/lexer.hpp"

namespace ecosweep::model {

/// One step of an expression in postfix order, which needs no recursion however deep the brackets go.
struct Instruction {
  Token token;
  /// How many values it takes: the operands of an operator, or the arguments of a call. A name that is not
  /// called takes none.
  std::uint32_t operands = 0;
};
using Postfix = std::vector<Instruction>;

struct Statement {
  enum class Kind : std::uint8_t { rate, helper, function };

  Kind kind = Kind::helper;
  std::string_view name;
  std::vector<std::string_view> arguments;
  Postfix body;
};

/// The results hold views of the passage.
std::vector<Statement> parse_statements(const text::Passage& passage);
Postfix parse_expression(const text::Passage& passage);

}  // namespace ecosweep::model
