// A sample of the returns on a set where neighbours diverge, and how long starts have stayed on it.
#pragma once

#include <vector>

#include "numerics/values.hpp"
#include "result/attractor.hpp"
#include "solve/fast/return_map/state_set.hpp"

namespace ecosweep::solve::fast {

class ChaoticSet {
 public:
  /// Coordinates with a weight of 0 are not compared.
  ChaoticSet(std::vector<numerics::Values> returns, const numerics::Values& weights);

  /// Whether `y` is as near a return of the sample as nearly all of those are to another, twice over.
  [[nodiscard]] bool is_near(const double* y) const { return nearest(y, radius_, returns_.size()) < radius_; }
  /// If most of the other's returns are near this set, adds them to it.
  bool absorb(const ChaoticSet& other);

  int section = -1;
  StateSet absent = 0;
  result::Attractor figures;
  double growth = 0;         ///< Of a perturbation, in e-foldings for each return.
  std::uint64_t served = 0;  ///< Returns that starts have made on it.
  bool is_confirmed = false;
  std::vector<int> exits;  ///< The attractors that starts have left it for.

 private:
  /// Infinite if none is within `bound`.
  [[nodiscard]] double nearest(const double* y, double bound, std::size_t skipped) const;
  void sort();

  std::vector<numerics::Values> returns_;  ///< In the order of coordinate `key_`.
  numerics::Values weights_;
  std::size_t key_ = 0;
  double radius_ = 0;
};

}  // namespace ecosweep::solve::fast
