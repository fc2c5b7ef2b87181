#pragma once

#include "analysis/system.hpp"
#include "transform/totals.hpp"

namespace ecosweep::analysis {

/// A plan's equations with each conserved total held at that of the first start, just as a sweep holds it.
/// The total would otherwise make every equilibrium a line, and every branch a surface.
class Conservation {
 public:
  /// Throws as `equations_of` does.
  explicit Conservation(const sweep::Plan& plan);

  [[nodiscard]] const Equations& equations() const { return equations_; }
  /// Whether an equilibrium of those equations has the totals, and so is one of the model.
  bool holds_at(const Vector& point);
  /// Takes out the eigenvalue of each total.
  void leave_out_totals(const Vector& point, std::vector<Complex>& eigenvalues);
  /// A sentence for each total. `things` are what the command lists.
  [[nodiscard]] std::vector<std::string> notes(std::string_view things);

 private:
  std::vector<double> parameters_at(const Vector& point);

  const sweep::Plan& plan_;
  Equations equations_;
  std::optional<transform::HeldTotals> held_;
  std::vector<AlongAxis> added_;
  model::Evaluator parameters_;
};

}  // namespace ecosweep::analysis
