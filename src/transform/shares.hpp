#pragma once

#include "model/graph/evaluator.hpp"
#include "transform/share_search.hpp"

namespace ecosweep::transform {

/// A model of shares, in a form that no error can carry across a total.
///
/// What the shares leave of their total, such as 1 - x, becomes a population of its own, after the others. So
/// it keeps its digits however small it gets. A term that is zero in exact arithmetic pulls the sum back to
/// the total (Baumgarte 1972).
class Shares final : public Transform {
 public:
  /// Nothing if the subject has no shares at risk.
  static std::optional<Shares> of(const Subject& subject);

  /// Fills in the remainders after the states as typed. Returns false if the start is not made of such
  /// shares.
  bool complete(std::span<const double> parameters, std::span<double> start) const override;

 private:
  Shares(const Subject& typed, ShareSearch found);

  std::vector<ShareGroup> groups_;
  std::size_t typed_states_;
  model::Evaluator totals_;
};

}  // namespace ecosweep::transform
