// Machine code for routines, made in this process for this processor.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "jit/routine.hpp"

namespace ecosweep::jit {

/// How many lanes a routine works on: `vectors` vectors of `width` doubles, interleaved to hide latency.
struct Shape {
  int width = 1;  ///< 1 for scalar code; 2, 4 or 8 for SSE2, AVX2 or AVX-512.
  int vectors = 1;
  /// Whether its numbers, in the arrays too, are floats. A vector then has twice the lanes.
  bool is_single = false;

  [[nodiscard]] unsigned vector_lanes() const { return static_cast<unsigned>(is_single ? 2 * width : width); }
  [[nodiscard]] std::size_t lanes() const { return vector_lanes() * static_cast<std::size_t>(vectors); }
};

/// The most doubles that a vector of this processor holds.
int widest_vector();

/// Names the instructions that code of this width uses on this processor.
std::string instruction_set(int width);

class Program {
 public:
  /// Arrays of more than one lane must be aligned to a vector. A routine never writes an array that it only
  /// loads from.
  using Function = std::uint64_t (*)(const void*, const void*, void*);

  Program(std::span<const Routine* const> routines, Shape shape);
  ~Program();

  Function operator[](std::size_t routine) const { return functions_[routine]; }

 private:
  struct Code;
  std::unique_ptr<Code> code_;
  std::vector<Function> functions_;
};

}  // namespace ecosweep::jit
