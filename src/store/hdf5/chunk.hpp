// Does the work of HDF5's shuffle and deflate filters, so that every thread can take a share of it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "store/journal/bytes.hpp"
#include "store/layout.hpp"

struct libdeflate_compressor;

namespace ecosweep::store {

struct PackedChunk {
  std::vector<std::uint8_t> bytes;
  bool filtered = false;  ///< If not, the bytes are the values themselves.
};

/// Give each thread its own.
class ChunkPacker {
 public:
  ChunkPacker();

  /// `values` are the first of a chunk of `variable`, or all. Returns nothing if they are all blank.
  std::optional<PackedChunk> pack(const Variable& variable, Bytes values);

 private:
  PackedChunk deflate(Bytes planes, std::size_t noise);

  std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor_;
  std::vector<std::uint8_t> padded_;
  std::vector<std::uint8_t> planes_;
  std::vector<std::uint8_t> stream_;
};

}  // namespace ecosweep::store
