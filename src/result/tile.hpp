// A part of a sweep, and what was found in it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "result/attractor.hpp"
#include "result/evidence.hpp"

namespace ecosweep::result {

/// Some starts at each of some consecutive parameter points.
struct Tile {
  std::uint64_t first_point = 0;
  std::uint64_t point_count = 0;
  std::uint64_t first_start = 0;
  std::uint64_t start_count = 0;
};

/// Why a trajectory has no verdict. The first two are `undecided`, the rest `failed`.
enum class Trouble : std::uint8_t { max_steps, max_time, not_a_number, step_collapsed, bad_start };
inline constexpr std::size_t kTroubleCount = 5;

constexpr Rule rule_of(Trouble trouble) { return static_cast<Rule>(static_cast<int>(trouble) + 1); }
/// For a rule that gives no verdict.
constexpr Trouble trouble_of(Rule rule) { return static_cast<Trouble>(static_cast<int>(rule) - 1); }

/// Counts that add up over tiles.
struct Tally {
  std::uint64_t steps = 0;           ///< Explicit steps, rejected ones included.
  std::uint64_t implicit_steps = 0;  ///< Steps of the stiff method.
  std::uint64_t evaluations = 0;     ///< Evaluations of the rates by both.
  std::uint64_t held = 0;  ///< Trajectories on which a population was held at zero against a negative rate.
  std::array<std::uint64_t, kTroubleCount> troubles{};

  Tally& operator+=(const Tally& other) {
    steps += other.steps;
    implicit_steps += other.implicit_steps;
    evaluations += other.evaluations;
    held += other.held;
    for (std::size_t i = 0; i < kTroubleCount; ++i) troubles[i] += other.troubles[i];
    return *this;
  }
};

/// Where the work on a tile went. It is not stored.
struct Effort {
  std::uint64_t fast_verdicts = 0;
  std::uint64_t fast_steps = 0;  ///< Of either method. They are in the tally too.
  std::uint64_t lane_steps = 0;  ///< The same, with the lanes that were idle.
  std::uint64_t searches = 0;    ///< Runs of Newton's method for an equilibrium, in the fast pass.
  double fast_seconds = 0, careful_seconds = 0;

  Effort& operator+=(const Effort& other) {
    fast_verdicts += other.fast_verdicts;
    fast_steps += other.fast_steps;
    lane_steps += other.lane_steps;
    searches += other.searches;
    fast_seconds += other.fast_seconds;
    careful_seconds += other.careful_seconds;
    return *this;
  }
};

/// Values by trajectory run through the tile's points, and at each through its starts.
/// With `until`, only `final_state` and `tally` are filled.
struct TileResult {
  Tile tile;
  std::vector<Outcome> outcome;
  std::vector<std::int32_t> basin;                 ///< An index into the point's attractors, or -1.
  std::vector<std::vector<Attractor>> attractors;  ///< By point, in the order of the result file.
  std::vector<float> verdict_time;                 ///< Empty unless the plan stores it.
  std::vector<Rule> rule;                          ///< Empty unless the plan stores it.
  std::vector<Evidence> evidence;                  ///< Empty unless the solver was asked for it.
  std::vector<double> final_state;  ///< By trajectory and state. Empty unless the plan stores it.
  Tally tally;
  Effort effort;
};

}  // namespace ecosweep::result
