// Recomputes a sample of a result by other means, and compares.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "sweep/plan.hpp"

namespace ecosweep::driver {

struct Disagreement {
  std::string place;  ///< The parameters that vary, and the start.
  std::string stored, recomputed;
};

struct Verification {
  std::uint64_t trajectories = 0;  ///< In the result.
  std::uint64_t compared = 0;
  std::uint64_t without_verdict =
      0;                 ///< Of the sample, those that only one side could decide. They are not compared.
  double tolerance = 0;  ///< Of the recomputation.
  std::vector<Disagreement> disagreements;
};

/// Follows each sampled trajectory alone with the Odeint engine, at a hundredth of the tolerance and with no
/// help from other starts. Two ends agree if they are the same attractor; two states of an ensemble, if they
/// are close.
Verification verify(const std::filesystem::path& result, std::uint64_t sample_size, std::uint64_t seed);

/// The largest difference of two states, relative to the size of each population and of the other states
/// together.
double relative_difference(const sweep::Plan& plan, const double* state, const double* reference);

/// The plan with a tolerance smaller by `factor`, and the budget of steps that this needs.
sweep::Plan tightened(sweep::Plan plan, double factor);

}  // namespace ecosweep::driver
