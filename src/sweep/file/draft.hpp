// A sweep file with everything gathered in: the model and its defaults, the table, and --set.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sweep/table/parameter_table.hpp"
#include "sweep/toml/value.hpp"

namespace ecosweep::sweep {

struct Draft {
  std::string title;
  Value model;  ///< Has `equations`, and neither `name` nor `file`.
  Value parameters;
  Value initial;
  Value run;
  ParameterTable table;  ///< Has no columns if there is none. No column is also in `parameters`.
  std::optional<double> xppaut_total;  ///< Set for every XPPAUT model.
  bool is_bare_model = false;          ///< An .ode file with no sweep file around it.
  std::vector<std::string> warnings;

  [[nodiscard]] const text::Passage& equations() const { return model.find("equations")->text; }
  /// A sweep file that needs nothing else.
  [[nodiscard]] std::string text() const;
};

/// Paths in `source` are relative to the folder of `origin`, whose ending tells an .ode file from a sweep
/// file.
Draft make_draft(const text::SourcePointer& source, const std::filesystem::path& origin,
                 std::span<const std::string> overrides);

}  // namespace ecosweep::sweep
