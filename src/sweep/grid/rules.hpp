// How each parameter and each start gets its value.
#pragma once

#include <bitset>
#include <cstdint>
#include <vector>

#include "model/language/equations.hpp"
#include "sweep/file/draft.hpp"
#include "sweep/limits.hpp"

namespace ecosweep::sweep {

/// A number or an expression, and where it was typed.
struct Formula {
  model::Id id = 0;
  text::Place place;
};

struct Rule {
  enum class Kind : std::uint8_t { formula, list, spaced, sampled, tabled };

  Kind kind = Kind::formula;
  std::string name;
  text::Place place;
  bool is_start = false;
  std::size_t index = 0;  ///< Of the state or the parameter.
  std::size_t input = 0;  ///< Of the model's graph.
  /// One for `formula`, the entries of a `list`, and the two ends for `spaced` and `sampled`.
  std::vector<Formula> formulas;
  std::vector<std::size_t> needs;  ///< The inputs that the formulas use.
  std::uint64_t points = 0;        ///< Of an axis.
  bool logarithmic = false;

  // The rest is set by `lay_out`.
  std::size_t dimension = 0;                ///< Its own, unless it is a `formula`.
  std::size_t coordinate = 0;               ///< Of the Sobol points.
  std::bitset<kMaxDimensions> varies_with;  ///< The dimensions that its value depends on.
  std::vector<double> values;               ///< Of an axis or a column.

  [[nodiscard]] bool is_axis() const { return kind == Kind::list || kind == Kind::spaced; }
  [[nodiscard]] std::vector<model::Id> ids() const;
};

/// The names that become the model's parameters: those of [parameters], then the table's.
std::vector<model::Definition> parameter_definitions(const Draft& draft);

/// A number, or text that holds an expression.
Formula read_formula(const Value& value, model::Equations& equations, model::Uses uses);

/// The state that `name` means. Throws `InputError` at `place` if there is none.
std::size_t state_named(const model::Equations& equations, std::string_view name, const text::Place& place);

/// One rule for every parameter and then for every start, in the order of the file.
std::vector<Rule> read_rules(const Draft& draft, model::Equations& equations);

/// The places in `rules` in an order in which each comes after all that it needs, parameters first. Refuses a
/// circle.
std::vector<std::size_t> order_of_evaluation(const std::vector<Rule>& rules);

}  // namespace ecosweep::sweep
