// What each name in the equations means.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/language/equations.hpp"
#include "model/language/syntax.hpp"

namespace ecosweep::model {

struct Meaning {
  enum class Kind : std::uint8_t { none, time, pi, builtin, state, parameter, argument, helper, function };

  Kind kind = Kind::none;
  /// Among those of its kind, but for a helper or function it is the number of its statement.
  std::size_t index = 0;

  [[nodiscard]] bool is_formula() const { return kind == Kind::helper || kind == Kind::function; }
};

/// A statement with the meaning of each of its instructions.
struct Formula : Statement {
  std::vector<Meaning> meanings;
};

/// Refuses a definition whose name does not have the form of one.
void check_name(const Definition& definition);

class Scope {
 public:
  Scope();

  /// Refuses what is not a name, is reserved, or is already defined.
  void define(const Definition& definition, Meaning meaning);
  [[nodiscard]] Meaning find(std::string_view name) const;
  /// Refuses unknown names, values that are called and calls with the wrong number of arguments.
  void resolve(Formula& formula, const text::Passage& passage, std::span<const Formula> formulas) const;

 private:
  struct Entry {
    Meaning meaning;
    text::Place place;
    bool built_in = false;
  };

  [[noreturn]] void refuse_unknown(const Instruction& use, const Formula& formula,
                                   const text::Place& place) const;

  std::unordered_map<std::string, Entry> entries_;  ///< By normal name.
};

/// The formulas' numbers, each after all that it uses. Refuses a circle of definitions.
std::vector<std::size_t> order_by_use(std::span<const Formula> formulas, const text::Passage& passage);

}  // namespace ecosweep::model
