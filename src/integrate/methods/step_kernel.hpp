#pragma once

#include <memory>

#include "integrate/methods/method.hpp"
#include "integrate/segment.hpp"

namespace ecosweep::integrate {

/// Machine code that tries one step in every lane, with its error, its next size and every test that can end
/// a segment.
class StepKernel {
 public:
  /// A shape with 0 vectors is chosen to suit the system.
  StepKernel(const System& system, const Layout& layout, const Method& method, jit::Shape shape);

  /// Returns a bit for each lane whose segment has ended. The block holds the slots of the layout, then
  /// scratch space.
  std::uint64_t operator()(double* block) const { return function_(nullptr, nullptr, block); }

  [[nodiscard]] std::size_t lanes() const { return lanes_; }
  [[nodiscard]] std::size_t slots() const { return slots_; }
  /// Of the rates, in one step. Each order of a series counts as one.
  [[nodiscard]] std::size_t evaluations() const { return evaluations_; }

  /// Floating-point operations for each lane in one step. A call or an exponential counts as one.
  [[nodiscard]] std::size_t operations() const { return operations_; }

 private:
  std::size_t lanes_, slots_, evaluations_, operations_;
  std::unique_ptr<jit::Program> program_;
  jit::Program::Function function_;
};

}  // namespace ecosweep::integrate
