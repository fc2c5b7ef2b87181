// Writes a result file: HDF5 that is also netCDF-4. Use it from one thread.
#pragma once

#include <filesystem>
#include <memory>

#include "store/hdf5/chunk.hpp"
#include "store/journal/journal.hpp"
#include "store/layout.hpp"

namespace ecosweep::store {

/// Which chunk of which variable of a `Layout`.
struct ChunkPlace {
  std::size_t variable = 0;
  std::uint64_t slab = 0;
  std::uint64_t slot = 0;
};

/// Failures throw `RunError`, and leave a file that is of no use.
class ResultWriter {
 public:
  /// There must be no file at `path` yet. The layout must outlive the writer.
  ResultWriter(const std::filesystem::path& path, const Layout& layout);
  ~ResultWriter();

  /// Writes everything but the chunks, and comes before them.
  void define(const sweep::Plan& plan, const Journal& journal);
  void write(const ChunkPlace& place, const PackedChunk& chunk);
  /// Returns once the whole file is on the disk.
  void finish();

 private:
  struct Target;

  const Layout& layout_;
  std::unique_ptr<Target> target_;
  std::uint64_t bytes_unsynced_ = 0;
};

}  // namespace ecosweep::store
