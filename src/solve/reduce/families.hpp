#pragma once

#include <functional>
#include <optional>

#include "result/attractor.hpp"

namespace ecosweep::solve {

/// Where a start ended, and its totals.
struct EndWithTotals {
  result::Attractor attractor;
  std::vector<double> totals;
};

/// Sorts the ends of one parameter point into families: those that continue into one another as the totals
/// change.
class Families {
 public:
  /// Follows a trajectory from half way between two ends. Nothing if it has no verdict.
  using Midway = std::function<std::optional<EndWithTotals>(const EndWithTotals&, const EndWithTotals&)>;

  explicit Families(Midway midway) : midway_(std::move(midway)) {}

  /// The family of an end, counted from 1 in the order of discovery. It is 0 for an end that is not an
  /// isolated equilibrium or cycle, as those are told apart by outcome and survivors alone.
  std::uint32_t add(EndWithTotals end);
  [[nodiscard]] std::uint32_t count() const { return static_cast<std::uint32_t>(families_.size()); }

 private:
  bool are_joined(const EndWithTotals& a, const EndWithTotals& b, int halvings);

  Midway midway_;
  std::vector<std::vector<EndWithTotals>> families_;
  int trajectories_left_ = 0;
};

}  // namespace ecosweep::solve
