// Gives each kind of cell on a terminal map its name, colour and letter.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "cli/output/summary_text.hpp"
#include "store/hdf5/result_file.hpp"

namespace ecosweep::cli {

class MapLegend {
 public:
  struct Entry {
    std::string name;
    std::size_t code = 0;
    std::uint8_t colour = 0;  ///< One of a terminal's 256.
    char letter = ' ';
  };

  explicit MapLegend(const store::ResultFile& file) : file_(file), names_(file) {}

  /// These add an entry if it is new.
  Entry regime_at(std::uint64_t point);
  /// For a result with a single parameter point.
  Entry basin_at(std::uint64_t start);

  /// In the order of their codes.
  [[nodiscard]] std::vector<Entry> entries() const;

 private:
  Entry enter(std::size_t code, const std::string& detail);
  [[nodiscard]] std::string losses(const std::string& survives, std::uint64_t row) const;

  const store::ResultFile& file_;
  OutcomeNames names_;
  std::vector<Entry> entries_;
};

}  // namespace ecosweep::cli
