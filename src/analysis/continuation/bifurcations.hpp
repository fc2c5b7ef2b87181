// The branches of equilibria along one parameter axis, and the points where they change.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sweep/plan.hpp"

namespace ecosweep::analysis {

enum class BifurcationType : std::uint8_t { fold, transcritical, pitchfork, hopf };
enum class Criticality : std::uint8_t { supercritical, subcritical, degenerate };
/// `neutral` has no growing direction, but one that does not decay, as a centre has.
enum class Stability : std::uint8_t { stable, unstable, neutral };

std::string_view name_of(BifurcationType type);
std::string_view name_of(Criticality criticality);
std::string_view name_of(Stability stability);

struct Bifurcation {
  BifurcationType type = BifurcationType::fold;
  double parameter = 0;
  std::vector<double> state;
  /// Whether a stable equilibrium appears, vanishes or loses its stability here.
  bool changes_stability = false;
  // At a Hopf point only.
  double frequency = 0;
  double lyapunov_coefficient = 0;
  Criticality criticality = Criticality::degenerate;
};

/// A stretch of a branch with one stability.
struct Branch {
  Stability stability = Stability::unstable;
  std::vector<double> parameter;
  std::vector<std::vector<double>> states;  ///< By state, then along the stretch.
};

struct Diagram {
  std::vector<Bifurcation> bifurcations;  ///< By rising parameter.
  std::vector<Branch> branches;
  bool complete = true;  ///< False if the search is known to have left some out.
  std::vector<std::string> notes;
};

/// Throws `InputError` unless the plan has one parameter axis and no lasting forcing.
Diagram find_bifurcations(const sweep::Plan& plan);

}  // namespace ecosweep::analysis
