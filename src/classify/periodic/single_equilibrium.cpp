#include "classify/periodic/single_equilibrium.hpp"

namespace ecosweep::classify {

// Two equilibria in a rectangle need a change of sign in the determinant or in a cross derivative (Gale and
// Nikaido 1965). The second also keeps the flow from turning back along the section.
bool holds_one_equilibrium(const integrate::System& system, Field& field, std::size_t across,
                           std::size_t along, const Values& low, const Values& high) {
  // A population's structure tends to lie towards zero.
  const auto lines = [&](std::size_t i) {
    return system.is_population(i) ? std::array{1e-6, 1.0 / 32, 1.0 / 6, 0.5, 1.0}
                                   : std::array{0.0, 0.25, 0.5, 0.75, 1.0};
  };
  for (std::size_t i = 0; i < system.size(); ++i) field[i] = 0;
  double first_cross = 0;
  for (const double one : lines(across)) {
    for (const double other : lines(along)) {
      field[across] = low[across] + one * (high[across] - low[across]);
      field[along] = low[along] + other * (high[along] - low[along]);
      field.linearise();
      const double cross = field.derivative(across, along);
      if (first_cross == 0) first_cross = cross;
      const double determinant = field.derivative(across, across) * field.derivative(along, along) -
                                 cross * field.derivative(along, across);
      if (!(determinant > 0 && (cross > 0) == (first_cross > 0) && cross != 0)) return false;
    }
  }
  return true;
}

}  // namespace ecosweep::classify
