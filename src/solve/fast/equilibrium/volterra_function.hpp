// A capture zone that is proved, for equations of Lotka and Volterra's form x' = x·(r + A x).
#pragma once

#include <optional>

#include "integrate/system.hpp"
#include "numerics/values.hpp"

namespace ecosweep::solve::fast {

/// Whether every rate has that form.
bool is_lotka_volterra(const integrate::System& system);

/// Where Volterra's function, the weighted sum of x - x* - x*·log(x/x*), is under a level at which it falls
/// along every trajectory. An infinite level is Goh's (1977) theorem of global stability.
class VolterraZone {
 public:
  /// For an equilibrium `x`, the matrix A, and the rates per head there. Nothing if no level will do.
  static std::optional<VolterraZone> around(const numerics::Values& x, const numerics::Matrix& interactions,
                                            const numerics::Values& per_head, bool must_be_global);

  [[nodiscard]] double level() const { return level_; }
  /// Infinite if a population of the equilibrium is missing.
  [[nodiscard]] double value(const numerics::Values& x) const;

 private:
  numerics::Values centre_, weights_;
  double level_ = 0;
};

}  // namespace ecosweep::solve::fast
