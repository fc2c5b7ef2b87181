// run.parameter_table: one parameter set a row.
#pragma once

#include <string>
#include <vector>

#include "model/language/equations.hpp"

namespace ecosweep::sweep {

/// What the header of a table may name.
struct TableNames {
  std::vector<std::string> open;   ///< Names in use that have no value, or only the model's default.
  std::vector<std::string> given;  ///< Parameters that have a value. `open` names take precedence.
  std::vector<std::string> states;
};

struct ParameterTable {
  std::vector<model::Definition> columns;   ///< Spelled as in `TableNames`.
  std::vector<std::vector<double>> values;  ///< By column and row.

  [[nodiscard]] std::size_t row_count() const { return values.empty() ? 0 : values[0].size(); }
  /// With commas and decimal points. Reading it gives the same table.
  [[nodiscard]] std::string text() const;
};

/// Finds the header and the delimiter by the names that they yield. Columns that name nothing are left out,
/// with a warning. Throws `InputError`.
ParameterTable read_parameter_table(const text::Passage& text, const TableNames& names,
                                    std::vector<std::string>& warnings);

}  // namespace ecosweep::sweep
