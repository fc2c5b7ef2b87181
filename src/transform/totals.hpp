#pragma once

#include "numerics/eigenvalues.hpp"
#include "transform/pace.hpp"
#include "transform/total_search.hpp"

namespace ecosweep::transform {

/// A model whose totals are parameters. Terms that are zero at those values pull the states back to them
/// (Baumgarte 1972), so that an attractor which is isolated among states with its totals is isolated, and the
/// zero eigenvalue of each total becomes a negative one that is known.
///
/// To drop a state instead would leave it as a difference, with no digits once it is rare. Here each keeps
/// its own digits, and its zero stays invariant.
class HeldTotals final : public Transform {
 public:
  HeldTotals(const Subject& subject, TotalsForm form);

  /// Whether a point with these totals is one of this model.
  [[nodiscard]] bool fits(const Totals& totals) const;
  [[nodiscard]] const TotalsForm& form() const { return form_; }
  [[nodiscard]] const Totals& totals() const { return form_.totals; }

  /// Fills in the added parameters from such totals and a start. `pace` is a copy of `pace()`.
  void hold(const Totals& totals, std::span<const double> start, Pace& pace,
            std::span<double> parameters) const;
  [[nodiscard]] const Pace& pace() const { return pace_; }
  void complete_parameters(std::span<double> parameters, std::span<const double> start) const override;
  bool complete(std::span<const double> parameters, std::span<double> start) const override;

  /// The added parameters are the rate of the pull, the value of each total, and then the weights.
  [[nodiscard]] std::size_t rate_parameter() const { return first_added_; }
  [[nodiscard]] std::size_t value_parameter(std::size_t total) const { return first_added_ + 1 + total; }
  [[nodiscard]] std::size_t first_weight_parameter() const { return value_parameter(form_.totals.size()); }

  /// The totals with the weights that `parameters` hold.
  [[nodiscard]] Totals totals_in(std::span<const double> parameters) const;
  /// The eigenvalues that the pull adds at an equilibrium.
  [[nodiscard]] numerics::Spectrum added_eigenvalues(std::span<const double> parameters,
                                                     std::span<const double> state) const;

 private:
  TotalsForm form_;
  std::size_t first_added_;
  std::vector<double> sizes_;
  Pace pace_;
};

}  // namespace ecosweep::transform
