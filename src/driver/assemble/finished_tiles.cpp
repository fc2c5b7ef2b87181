#include "driver/assemble/finished_tiles.hpp"

#include <algorithm>

namespace ecosweep::driver {

using store::Range;
using store::Section;

FinishedTiles::FinishedTiles(const sweep::Plan& plan, const store::Journal& journal, Team& team)
    : tiling_(plan),
      journal_(journal),
      start_count_(plan.start_count()),
      state_count_(plan.model.states.size()),
      most_attractors_(journal.totals().most_attractors) {
  if (!tiling_.splits_points() || plan.settings.until) return;
  joined_.resize(plan.point_count());
  slots_.resize(tiling_.count());
  std::atomic<std::uint64_t> next = 0;
  team.run([&](bool) {
    std::vector<std::uint8_t> buffer;
    for (std::uint64_t point = next++; point < joined_.size() && !team.should_stop(); point = next++)
      join(point, buffer);
  });
  most_attractors_ = 0;
  for (const JoinedPoint& point : joined_)
    most_attractors_ = std::max<std::uint64_t>(most_attractors_, point.attractors.size());
}

// In the order of the tiles, since an attractor keeps the figures with which it was first found.
void FinishedTiles::join(std::uint64_t point, std::vector<std::uint8_t>& buffer) {
  JoinedPoint& joined = joined_[point];
  const std::vector<Overlap> parts = overlaps({point * start_count_, start_count_});
  for (const Overlap& part : parts) {
    store::PointDecoder decoder(journal_.read(part.tile, Section::points, buffer), state_count_);
    const store::PointEnds ends = decoder.next();
    joined.undecided += ends.undecided;
    joined.failed += ends.failed;
    for (const result::Attractor& found : ends.attractors)
      slots_[part.tile].push_back(result::absorb(joined.attractors, found));
  }
  joined.tiles = parts.size();
  const std::vector<std::int32_t> ordered = result::order_attractors(joined.attractors);
  for (const Overlap& part : parts) {
    for (std::int32_t& slot : slots_[part.tile]) slot = ordered[static_cast<std::size_t>(slot)];
  }
}

std::vector<FinishedTiles::Overlap> FinishedTiles::overlaps(Range trajectories) const {
  std::vector<Overlap> found;
  const Range tiles = tiling_.tiles_holding(trajectories);
  for (std::uint64_t tile = tiles.first; tile < tiles.end(); ++tile) {
    if (!journal_.has(tile)) continue;
    const Range held = tiling_.trajectories(tile);
    const std::uint64_t first = std::max(held.first, trajectories.first);
    found.push_back({tile, first - held.first, first - trajectories.first,
                     std::min(held.end(), trajectories.end()) - first});
  }
  return found;
}

bool FinishedTiles::has_any(Range trajectories) const { return !overlaps(trajectories).empty(); }

void FinishedTiles::visit(Range points, std::vector<std::uint8_t>& buffer,
                          const PointVisitor& visitor) const {
  if (tiling_.splits_points()) {
    for (std::uint64_t point = points.first; point < points.end(); ++point) {
      const JoinedPoint& joined = joined_[point];
      visitor(point, {joined.attractors, joined.undecided, joined.failed},
              joined.tiles == tiling_.tiles_per_point());
    }
    return;
  }
  for (const Overlap& part : overlaps({points.first * start_count_, points.count * start_count_})) {
    store::PointDecoder decoder(journal_.read(part.tile, Section::points, buffer), state_count_);
    const result::Tile tile = tiling_.tile(part.tile);
    const std::uint64_t end = std::min(tile.first_point + tile.point_count, points.end());
    for (std::uint64_t point = tile.first_point; point < end; ++point) {
      const store::PointEnds ends = decoder.next();
      if (ends.attractors.size() > most_attractors_) throw store::DamagedJournal();
      if (point >= points.first) visitor(point, ends, true);
    }
  }
}

void FinishedTiles::read_labels(Range trajectories, std::vector<std::uint8_t>& buffer,
                                std::span<std::int8_t> outcome, std::span<std::int32_t> basin) const {
  for (const Overlap& part : overlaps(trajectories)) {
    const std::span<std::int32_t> slots = basin.subspan(part.first_in_range, part.count);
    store::decode_labels(journal_.read(part.tile, Section::labels, buffer), part.first_in_tile,
                         outcome.subspan(part.first_in_range, part.count), slots);
    if (!tiling_.splits_points()) continue;
    const std::vector<std::int32_t>& joined_slots = slots_[part.tile];
    for (std::int32_t& slot : slots) {
      if (slot >= std::ssize(joined_slots)) throw store::DamagedJournal();
      if (slot >= 0) slot = joined_slots[static_cast<std::size_t>(slot)];
    }
  }
}

void FinishedTiles::read_numbers(Range trajectories, Section section, std::uint64_t earlier_bytes,
                                 std::span<std::uint8_t> bytes) const {
  const std::uint64_t each = bytes.size() / trajectories.count;
  for (const Overlap& part : overlaps(trajectories)) {
    const std::uint64_t column = tiling_.trajectories(part.tile).count * earlier_bytes;
    journal_.read(part.tile, section, column + part.first_in_tile * each,
                  bytes.subspan(part.first_in_range * each, part.count * each));
  }
}

}  // namespace ecosweep::driver
