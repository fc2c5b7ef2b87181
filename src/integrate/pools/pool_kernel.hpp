// The compiled step of a pool: it tries a step in every lane, keeps the books, and says which lanes stop.
#pragma once

#include "integrate/pools/row.hpp"

namespace ecosweep::integrate {

class PoolKernel {
 public:
  struct Kind {
    bool is_stiff = false;  ///< RODAS, and not Dormand and Prince's method.
    /// A path only notes its range and speed. An orbit also finds true extremes, and integrates the states,
    /// the divergence and, if `has_tangent`, a perturbation.
    bool is_orbit = false;
    /// In single precision, with twice the lanes. For explicit paths only. A lane stops once a population is
    /// under `kLeastSingle`.
    bool is_single = false;
  };

  PoolKernel(const System& system, const Slots& slots, Kind kind, int width);

  /// In one or two dimensions the divergence gives a cycle's only multiplier.
  static bool has_tangent(const System& system) { return system.size() > (system.depends_on_time() ? 1 : 2); }

  [[nodiscard]] Kind kind() const { return kind_; }
  [[nodiscard]] std::size_t lanes() const { return lanes_; }
  /// Each returns a bit for every lane that stops.
  std::uint64_t step(void* block) const { return step_(nullptr, nullptr, block); }
  /// `zone` holds the centre of an ellipsoid for each lane, then the upper triangle of its shape. Paths only.
  std::uint64_t inside(const void* zone, void* block) const { return inside_(zone, nullptr, block); }

  static constexpr double kLeastSingle = 1e-18;   ///< A product of two is still a float.
  static constexpr std::size_t kEvaluations = 6;  ///< Of the rates, in a step of either method.

 private:
  Kind kind_;
  std::size_t lanes_;
  std::unique_ptr<jit::Program> program_;
  jit::Program::Function step_, inside_;
};

}  // namespace ecosweep::integrate
