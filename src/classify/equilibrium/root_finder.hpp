#pragma once

#include "classify/field.hpp"
#include "numerics/lu.hpp"

namespace ecosweep::classify {

/// Finds equilibria. A population that is 0 in `x` is on a face, and is left there unless something flows
/// into it.
class RootFinder {
 public:
  RootFinder(const integrate::System& system, Field& field)
      : system_(system), field_(field), n_(system.size()) {}

  /// Newton's method, which moves a population that wants to be negative onto its face. `size` is each
  /// state's typical size.
  bool newton(Values& x, const Values& size);
  /// The nearest equilibrium, even where they are not isolated (Levenberg-Marquardt; Fan and Yuan 2005).
  /// It gives up once the population `kept` has been halved.
  bool project(Values& x, const Values& size, std::size_t kept = SIZE_MAX);
  /// Whether other equilibria, with the same survivors, lie next to this one.
  bool in_family(const Values& x, const Values& size);
  /// Whether the rates of the survivors are zero but for rounding.
  bool is_equilibrium(const Values& x) {
    choose_unknowns(x);
    return is_root(x);
  }

 private:
  enum class Progress : std::uint8_t { moving, converged, stuck };

  void choose_unknowns(const Values& x);
  Progress newton_step(Values& x, const Values& size, Flags& pressed);
  bool refill_faces(Values& x, const Values& size);
  bool snap_to_zero(Values& x, const Values& size);
  bool is_root(const Values& x);
  [[nodiscard]] double scale(std::size_t i, const Values& x, const Values& size) const;
  Matrix scaled_jacobian(const Values& x, const Values& size, Values& residual);

  const integrate::System& system_;
  Field& field_;
  std::size_t n_;
  Indices unknowns_;
  numerics::Lu lu_;
};

}  // namespace ecosweep::classify
