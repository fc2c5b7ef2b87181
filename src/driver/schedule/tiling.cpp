#include "driver/schedule/tiling.hpp"

#include <algorithm>

namespace ecosweep::driver {
namespace {

using store::divide_up;

// A shard names its tiles by number alone, so `merge` needs the tiling of the release that wrote it.
//
// The solver's lanes idle while a tile's last trajectories end. In a tile this large that costs little.
constexpr std::uint64_t kLargeTile = 16'384;
constexpr std::uint64_t kSmallTile = 256;
// Enough for some threads to stay busy until the end of a small sweep.
constexpr std::uint64_t kFewestTiles = 64;
// Trajectories with more states than this take longer and need more memory, so their tiles are smaller.
constexpr std::uint64_t kStatesOfLargeTile = 4;
// Keeps the index of a journal to some tens of megabytes.
constexpr std::uint64_t kMostTiles = 1 << 21;

std::uint64_t wanted_tile_size(std::uint64_t trajectories, std::uint64_t states) {
  const std::uint64_t largest = kLargeTile * kStatesOfLargeTile / std::max(states, kStatesOfLargeTile);
  return std::max({std::min(trajectories / kFewestTiles, largest), kSmallTile, trajectories / kMostTiles});
}

}  // namespace

Tiling::Tiling(const sweep::Plan& plan)
    : points_(plan.point_count()), starts_(plan.start_count()), starts_per_tile_(starts_) {
  const std::uint64_t wanted = wanted_tile_size(points_ * starts_, plan.model.states.size());
  if (starts_ < 2 * wanted) {
    points_per_tile_ = divide_up(wanted, starts_);
  } else {
    starts_per_tile_ = divide_up(starts_, starts_ / wanted);
    tiles_per_point_ = divide_up(starts_, starts_per_tile_);
  }
  count_ = divide_up(points_, points_per_tile_) * tiles_per_point_;
}

result::Tile Tiling::tile(std::uint64_t number) const {
  const std::uint64_t point = number / tiles_per_point_ * points_per_tile_;
  const std::uint64_t start = number % tiles_per_point_ * starts_per_tile_;
  return {point, std::min(points_per_tile_, points_ - point), start,
          std::min(starts_per_tile_, starts_ - start)};
}

store::Range Tiling::trajectories(std::uint64_t number) const {
  const result::Tile held = tile(number);
  return {held.first_point * starts_ + held.first_start, held.point_count * held.start_count};
}

store::Range Tiling::tiles_holding(store::Range trajectories) const {
  const auto holder = [&](std::uint64_t trajectory) {
    return trajectory / starts_ / points_per_tile_ * tiles_per_point_ +
           trajectory % starts_ / starts_per_tile_;
  };
  const std::uint64_t first = holder(trajectories.first);
  return {first, holder(trajectories.end() - 1) - first + 1};
}

std::uint64_t Tiling::count_in(store::Shard shard) const {
  return (count_ + shard.count - shard.index) / shard.count;
}

std::uint64_t Tiling::trajectories_in(store::Shard shard) const {
  std::uint64_t total = 0;
  for (std::uint64_t position = 0; position < count_in(shard); ++position)
    total += trajectories(number_in(shard, position)).count;
  return total;
}

}  // namespace ecosweep::driver
