// Bounds the work on a small copy of each map of the race, so that speed is guarded without a clock.
#include <gtest/gtest.h>

#include <fstream>
#include <regex>
#include <sstream>

#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

struct WorkBound {
  std::string map;
  int points;            ///< Along each axis.
  double steps;          ///< For a trajectory, of either method. Each takes six evaluations.
  double searches;       ///< Runs of Newton's method for a trajectory, which are outside the lanes.
  double passed_on = 0;  ///< The share of trajectories.
  double idle = 0.3;     ///< The share of the lanes' steps.
};

class WorkOnMap : public testing::TestWithParam<WorkBound> {};

TEST_P(WorkOnMap, StaysWithinItsBounds) {
  const WorkBound& bound = GetParam();
  std::stringstream text;
  text << std::ifstream(fmt::format("{}/bench/maps/{}.toml", ECOSWEEP_SOURCE_DIR, bound.map)).rdbuf();
  const sweep::Plan plan = sweep::load_text(std::regex_replace(text.str(), std::regex("points = [0-9]+"),
                                                               fmt::format("points = {}", bound.points)));
  const result::TileResult result = Solver(plan, {.fast_pass = FastUse::always})
                                        .solve({0, plan.point_count(), 0, plan.start_count()})
                                        .value_or(result::TileResult{});
  const auto each = [&](std::uint64_t count) {
    return static_cast<double>(count) / static_cast<double>(result.outcome.size());
  };
  const result::Effort& effort = result.effort;
  EXPECT_LE(each(result.tally.steps + result.tally.implicit_steps), bound.steps);
  EXPECT_LE(each(result.tally.evaluations), 6.5 * bound.steps);
  EXPECT_LE(each(effort.searches), bound.searches);
  EXPECT_LE(1 - each(effort.fast_verdicts), bound.passed_on);
  EXPECT_LE(each(effort.lane_steps - effort.fast_steps), bound.idle * each(effort.lane_steps));
  EXPECT_EQ(std::ranges::count(result.basin, -1), 0);
}

// Each bound is about half as much again as the work that was counted.
INSTANTIATE_TEST_SUITE_P(Race, WorkOnMap,
                         testing::Values(WorkBound{"reef", 100, 24, 0.06},
                                         WorkBound{"keystone", 20, 18, 0.11},
                                         WorkBound{"tanner", 20, 33, 0.16}, WorkBound{"waning", 8, 5000, 12},
                                         WorkBound{"seasons", 8, 4500, 0, 0.02, 0.6},
                                         WorkBound{"chain", 6, 16000, 8, 0.06, 0.9},
                                         WorkBound{"blooms", 12, 600, 6}, WorkBound{"assembly", 6, 16, 0.13},
                                         WorkBound{"crowding", 6, 380, 0.16}),
                         [](const auto& test) { return test.param.map; });

}  // namespace
}  // namespace ecosweep::solve
