// The sweeps that the benchmarks run.
#pragma once

#include <benchmark/benchmark.h>

#include <string>
#include <vector>

#include "odeint_ensemble.hpp"
#include "solve/solver.hpp"

namespace ecosweep::bench {

struct Problem {
  Model model;
  std::string name;
  std::string sweep;  ///< An ensemble: its `[run]` section comes last.
};

const std::vector<Problem>& ensemble_problems();
/// Rosenzweig and MacArthur's model over capacity and mortality, with 16 starts at each point.
std::string regime_map_sweep(int points);
/// Lotka and Volterra's competitors, with `run` as the `[run]` section.
std::string community_sweep(std::size_t species, const std::string& run);
/// Lorenz's model, with 32 starts.
std::string lorenz_sweep(double r);
/// The damped, driven pendulum of Menck et al. 2013, with 100,000 starts.
std::string pendulum_sweep();

/// Sets the counters for trajectories, steps and evaluations a second, given those of one iteration.
void count_work(benchmark::State& state, std::uint64_t trajectories, const result::Tally& tally);

void register_ensembles();
void register_regime_map();
void register_parts();

}  // namespace ecosweep::bench
