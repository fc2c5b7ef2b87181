// The compiled code of the fast pass for one model. Each kernel is compiled when it is first needed.
#pragma once

#include <mutex>

#include "integrate/pools/pool_kernel.hpp"
#include "solve/fast/equilibrium/volterra_function.hpp"
#include "solve/fast/thresholds.hpp"

namespace ecosweep::solve::fast {

class Kernels {
 public:
  using Kind = integrate::PoolKernel::Kind;
  static constexpr std::size_t kKinds = 5;
  static std::size_t index_of(Kind kind) {
    return kind.is_single ? 4 : (kind.is_orbit ? 2 : 0) + (kind.is_stiff ? 1 : 0);
  }
  static bool fits_single(double value) {
    return value == 0 || (std::abs(value) > 1 / kRangeOfSingle && std::abs(value) < kRangeOfSingle);
  }

  /// The system must suit the fast pass, and outlive this.
  Kernels(const integrate::System& of, int width)
      : system(of),
        slots(of),
        is_forced(of.depends_on_time()),
        is_planar(of.size() == 2 && !is_forced),
        has_returns(of.size() <= kMostStatesOfOrbit && (of.size() > 1 || is_forced)),
        has_implicit(of.size() <= kMostStiffStates && !is_forced),
        has_volterra(is_lotka_volterra(of)),
        has_single(of.size() <= kMostStatesOfOrbit &&
                   std::ranges::all_of(
                       of.graph().reachable(of.rate_nodes()),
                       [&](model::Id id) { return fits_single(of.graph().constant_value(id).value_or(0)); })),
        width_(width) {}

  /// Safe to call from many threads.
  const integrate::PoolKernel& operator[](Kind kind) const {
    Entry& entry = entries_[index_of(kind)];
    std::call_once(entry.once, [&] { entry.kernel.emplace(system, slots, kind, width_); });
    return *entry.kernel;
  }

  const integrate::System& system;
  const integrate::Slots slots;
  const bool is_forced, is_planar, has_returns, has_implicit, has_volterra, has_single;

 private:
  struct Entry {
    std::once_flag once;
    std::optional<integrate::PoolKernel> kernel;
  };

  int width_;
  mutable std::array<Entry, kKinds> entries_;
};

}  // namespace ecosweep::solve::fast
