#pragma once

#include <memory>

#include "classify/values.hpp"

namespace ecosweep::classify {

/// Small perturbations carried along an orbit by its Jacobians.
class Tangent {
 public:
  Tangent();
  ~Tangent();

  /// Begins with each of the unit vectors, which gives the monodromy matrix.
  void reset(std::size_t size);
  /// Begins with `count` vectors in general position, for Lyapunov exponents.
  void reset(std::size_t size, std::size_t count);

  /// One step, with the Jacobians at its start, middle and end.
  void advance(double step, const Matrix& first, const Matrix& middle, const Matrix& last);
  /// Removes the part along the flow, which neither grows nor decays and would hide what does.
  void remove(const Values& flow);
  /// A population held at zero forgets its perturbation.
  void clear_row(std::size_t row);

  /// Keeps the numbers in range by a common factor, whose logarithm adds up in `logarithm()`.
  void rescale();
  [[nodiscard]] double logarithm() const { return logarithm_; }
  [[nodiscard]] Matrix matrix() const;

  /// Makes the vectors orthonormal, and adds the logarithm of each one's growth to `sums` (Benettin et al.
  /// 1980).
  void orthonormalise(Values& sums);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
  double logarithm_ = 0;
};

}  // namespace ecosweep::classify
