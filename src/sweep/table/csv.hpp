// Delimited text as spreadsheets save it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "text/source.hpp"

namespace ecosweep::sweep {

struct Cell {
  std::string_view text;  ///< Without its quotes and the blanks around it.
  std::size_t offset = 0;
};

class CsvReader {
 public:
  /// With a space for `delimiter`, any run of spaces divides cells.
  CsvReader(std::string_view text, char delimiter) : text_(text), delimiter_(delimiter) {}

  /// Reads the next row that is neither blank nor a `# ` comment, less any empty cells at its end. Stops
  /// reading cells once it has more than `kMaxTableColumns`. False at the end.
  bool next(std::vector<Cell>& row);

 private:
  Cell cell();
  [[nodiscard]] std::size_t closing_quote(std::size_t opening) const;

  std::string_view text_;
  char delimiter_;
  std::size_t at_ = 0;
};

/// The numbers in `cells` of `table`, written with decimal points or decimal commas, with or without
/// separators of thousands. Throws `InputError` for a cell that is not a finite number, or that could be two.
std::vector<double> read_numbers(std::span<const Cell> cells, const text::Passage& table);

}  // namespace ecosweep::sweep
