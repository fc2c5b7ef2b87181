#include "store/slabs.hpp"

#include <algorithm>

namespace ecosweep::store {

Slabs::Slabs(std::vector<std::uint64_t> sizes, std::uint64_t most_cells)
    : sizes_(std::move(sizes)), shape_(sizes_.size()) {
  std::uint64_t room = std::max<std::uint64_t>(most_cells, 1);
  for (std::size_t d = sizes_.size(); d-- > 0;) {
    const std::uint64_t pieces = divide_up(sizes_[d], room);
    shape_[d] = divide_up(sizes_[d], pieces);
    count_ *= divide_up(sizes_[d], shape_[d]);
    room = pieces == 1 ? room / sizes_[d] : 1;
  }
}

std::vector<std::uint64_t> Slabs::corner(std::uint64_t slab) const {
  std::vector<std::uint64_t> corner(sizes_.size());
  for (std::size_t d = sizes_.size(); d-- > 0;) {
    const std::uint64_t pieces = divide_up(sizes_[d], shape_[d]);
    corner[d] = slab % pieces * shape_[d];
    slab /= pieces;
  }
  return corner;
}

Range Slabs::cells(std::uint64_t slab) const {
  const std::vector<std::uint64_t> start = corner(slab);
  Range range{0, 1};
  for (std::size_t d = 0; d < sizes_.size(); ++d) {
    range.first = range.first * sizes_[d] + start[d];
    range.count *= std::min(shape_[d], sizes_[d] - start[d]);
  }
  return range;
}

}  // namespace ecosweep::store
