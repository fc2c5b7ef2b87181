// Fills the chunks of a result, a slab at a time. Each thread has its own fillers, which reuse their memory.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "driver/assemble/finished_tiles.hpp"
#include "driver/assemble/summary.hpp"
#include "store/hdf5/result_writer.hpp"

namespace ecosweep::driver {

struct FillContext {
  const sweep::Plan& plan;
  const store::Layout& layout;
  const FinishedTiles& tiles;
  /// Takes the values of one chunk.
  std::function<void(const store::ChunkPlace&, store::Bytes)> emit;

  [[nodiscard]] const store::Slabs& slabs_of(store::Field field) const {
    return layout.variables()[layout.index_of(field)].slabs;
  }

  template <typename T>
  void emit_field(store::Field field, std::uint64_t slab, const std::vector<T>& values,
                  std::uint64_t slot = 0) const {
    emit({layout.index_of(field), slab, slot}, store::bytes_of<T>(values));
  }
};

/// Some variables that are cut into the same slabs, and filled together.
class SlabFiller {
 public:
  virtual ~SlabFiller() = default;
  [[nodiscard]] virtual std::uint64_t slab_count() const = 0;
  virtual void fill(std::uint64_t slab) = 0;
};

using SlabFillers = std::vector<std::unique_ptr<SlabFiller>>;

/// For the variables by point and by attractor. They add what they see to `summary`.
void add_point_fillers(SlabFillers& fillers, const FillContext& context, Summary& summary);
void add_trajectory_fillers(SlabFillers& fillers, const FillContext& context);
/// Sampled values that outnumber `most_cells` stay blank.
void add_sampled_fillers(SlabFillers& fillers, const FillContext& context, std::uint64_t most_cells);

}  // namespace ecosweep::driver
