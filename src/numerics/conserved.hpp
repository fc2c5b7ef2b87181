// Weighted sums that cancel in every one of some samples.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace ecosweep::numerics {

/// Some quantities at several points, one row for each point.
struct Samples {
  std::size_t width = 0;
  /// A row has the quantities, and then for each the size of the terms that cancel in it.
  std::vector<double> rows;

  [[nodiscard]] std::size_t count() const { return rows.size() / (2 * width); }
  [[nodiscard]] double value(std::size_t row, std::size_t i) const { return rows[2 * width * row + i]; }
  [[nodiscard]] double size(std::size_t row, std::size_t i) const { return value(row, width + i); }
};

/// Whether the sum with these weights is zero but for rounding in every row.
bool cancels(const Samples& samples, std::span<const double> weights);

/// A basis of the weights that cancel, as people would write it: each has few terms, is positive where that
/// can be arranged, and begins with 1. There must be some more rows than quantities.
std::vector<std::vector<double>> cancelling_sums(const Samples& samples);

}  // namespace ecosweep::numerics
