#pragma once

#include <cstdint>
#include <vector>

namespace ecosweep::store {

/// Consecutive indices.
struct Range {
  std::uint64_t first = 0;
  std::uint64_t count = 0;

  [[nodiscard]] std::uint64_t end() const { return first + count; }
};

constexpr std::uint64_t divide_up(std::uint64_t dividend, std::uint64_t divisor) {
  return (dividend + divisor - 1) / divisor;
}

/// Cuts an array into boxes whose cells are consecutive, the last dimension fastest. Such a box is both a
/// chunk of HDF5 and a run of points or trajectories.
class Slabs {
 public:
  Slabs() = default;
  Slabs(std::vector<std::uint64_t> sizes, std::uint64_t most_cells);

  [[nodiscard]] std::uint64_t count() const { return count_; }
  /// Of a full slab. One at an edge of the array holds only the first cells of this shape.
  [[nodiscard]] const std::vector<std::uint64_t>& shape() const { return shape_; }
  [[nodiscard]] Range cells(std::uint64_t slab) const;
  [[nodiscard]] std::vector<std::uint64_t> corner(std::uint64_t slab) const;

 private:
  std::vector<std::uint64_t> sizes_;
  std::vector<std::uint64_t> shape_;
  std::uint64_t count_ = 1;
};

}  // namespace ecosweep::store
