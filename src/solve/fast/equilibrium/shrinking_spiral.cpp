#include "solve/fast/equilibrium/shrinking_spiral.hpp"

namespace ecosweep::solve::fast {

// Once the other directions have decayed, each loop shrinks the offset by one factor.
FixedPoint focus_on_section(const integrate::System& system, const KnownEquilibrium& focus,
                            const Section& section, double damping) {
  FixedPoint fixed;
  fixed.section = focus.section;
  fixed.attractor = focus.attractor;
  fixed.is_focus = true;
  fixed.contraction = std::exp(numerics::kTurn * damping / std::sqrt(1 - damping * damping));
  for (std::size_t i = 0; i < system.size(); ++i) {
    fixed.y.push_back(coordinate(system, section, i, focus.x[i]));
    if (!std::isfinite(fixed.y[i])) {
      fixed.absent |= only(i);
    } else if (static_cast<int>(i) != section.state) {
      fixed.free.push_back(i);
    }
  }
  fixed.slope = fixed.norm = Matrix(fixed.free.size());
  for (std::size_t k = 0; k < fixed.free.size(); ++k) {
    fixed.slope(k, k) = fixed.contraction;
    fixed.norm(k, k) = 1;
  }
  return fixed;
}

}  // namespace ecosweep::solve::fast
