// Linear conservation laws, such as a constant S + I, which would make every branch a surface.
#pragma once

#include "analysis/system.hpp"

namespace ecosweep::analysis {

/// `weights . state = offset + slope * parameter`, with the total of the sweep's first start.
struct ConservationLaw {
  Vector weights;  ///< The first that is not zero is 1.
  double offset = 0;
  double slope = 0;
  bool holds_for_every_start = true;

  [[nodiscard]] bool holds_at(const Vector& point) const;
};

std::vector<ConservationLaw> find_conservation_laws(System& system);

/// Adds terms that pull each total to its value, vanish there, and leave every face invariant. The equilibria
/// with these totals become isolated, and each gains one negative eigenvalue for each law.
void enforce_conservation_laws(const std::vector<ConservationLaw>& laws, System& system,
                               Equations& equations);

}  // namespace ecosweep::analysis
