// Every equilibrium at one parameter point.
#pragma once

#include <complex>
#include <string>
#include <string_view>
#include <vector>

#include "sweep/plan.hpp"

namespace ecosweep::analysis {

enum class EquilibriumType : std::uint8_t {
  stable_node,
  stable_focus,
  unstable_node,
  unstable_focus,
  saddle,
  saddle_focus,
  centre,
  degenerate,
  singular,
};

std::string_view name_of(EquilibriumType type);

struct Equilibrium {
  std::vector<double> state;
  EquilibriumType type = EquilibriumType::singular;
  bool stable = false;
  int continuum = 0;  ///< The dimension of the family of equilibria that it stands for; 0 if it is isolated.
  /// By falling real part. Like the two lists below, empty at a singular point.
  std::vector<std::complex<double>> eigenvalues;
  std::vector<double> characteristic;
  std::vector<double> hurwitz;
};

struct Equilibria {
  std::vector<Equilibrium> list;  ///< Ordered by their states.
  bool complete = true;           ///< False if the search is known to have left some out.
  std::vector<std::string> notes;
};

/// Throws `InputError` unless the plan has one parameter point and no lasting forcing.
Equilibria find_equilibria(const sweep::Plan& plan);

}  // namespace ecosweep::analysis
