#pragma once

#include "store/journal/journal_reader.hpp"

namespace ecosweep::store {

/// Two points of three starts, with two states: a cycle and an equilibrium at the first, no verdict at the
/// second.
inline result::TileResult sample_tile() {
  result::Attractor cycle;
  cycle.outcome = Outcome::limit_cycle;
  cycle.stable = true;
  cycle.family = 3;
  cycle.starts = 2;
  cycle.first_start = 300;
  cycle.period = 6.5;
  cycle.exponent = -0.25;
  cycle.states = {{1e-300, 2, 3, 2.5, 1e-4, true, false}, {-0.0, result::kNoFigure, 0, 0, 0, true, true}};
  result::Attractor equilibrium;
  equilibrium.outcome = Outcome::partial_extinction;
  equilibrium.continuum = true;
  equilibrium.starts = 1;
  equilibrium.frequency = 0;
  equilibrium.states = {{7, 7, 7, 7, 1e-6, true, false}, {0, 0, 0, 0, 0, false, false}};

  result::TileResult result;
  result.tile = {0, 2, 0, 3};
  result.outcome = {cycle.outcome,      cycle.outcome,   equilibrium.outcome,
                    Outcome::undecided, Outcome::failed, Outcome::undecided};
  result.basin = {0, 0, 1, -1, -1, -1};
  result.attractors = {{cycle, equilibrium}, {}};
  result.verdict_time = {1, 2, 3, 4, 5, 6};
  result.tally.steps = 100;
  return result;
}

inline JournalHeader sample_header() { return {{"[model]\nname = 'a'\n", "simd", "1.2.3", {}}, 4, 24}; }

inline std::vector<std::uint8_t> sample_record(std::uint64_t tile) {
  RecordEncoder encoder("a processor", true);
  const Bytes bytes = encoder.encode(tile, sample_tile());
  return {bytes.begin(), bytes.end()};
}

}  // namespace ecosweep::store
