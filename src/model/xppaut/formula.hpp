// XPPAUT's formulas, written again in the equation language.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "text/source.hpp"

namespace ecosweep::model::xppaut {

struct Symbol {
  std::string spelling;
  text::Place place;
  std::optional<double> value = {};  ///< Of a parameter that is given as a number.
  /// Its neighbours in XPPAUT's memory, along which `shift` moves, and its own index among them.
  const std::vector<const Symbol*>* row = nullptr;
  std::size_t index = 0;
  bool shapes_equations = false;  ///< Whether its value has settled the terms of a `sum` or a `shift`.
  bool is_folded = false;         ///< Whether it is a state that formulas read between 0 and 2 pi.
};

struct Context {
  std::unordered_map<std::string, Symbol> symbols;  ///< By caseless name.
  double start_time = 0;
  std::size_t operations = 0;  ///< So far, in all formulas.
  std::vector<std::string> warnings;
};

/// The name, changed if the equation language needs it for itself.
std::string free_spelling(std::string_view name);

/// `formula` has no blanks.
std::string translate(const text::Passage& formula, std::span<const std::string> arguments, Context& context);

}  // namespace ecosweep::model::xppaut
