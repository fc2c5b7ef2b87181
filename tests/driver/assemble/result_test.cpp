// What the solver gives is what the file holds, however the sweep is cut into tiles and chunks.
#include <gmock/gmock.h>

#include <cmath>

#include "driver/synthetic_run.hpp"
#include "store/scratch_folder.hpp"

namespace ecosweep::driver {
namespace {

struct Shape {
  std::uint64_t rows;
  std::uint64_t columns;
  std::uint64_t samples;
};

void PrintTo(const Shape& shape, std::ostream* stream) {
  *stream << shape.rows << "x" << shape.columns << "x" << shape.samples;
}

// One variable of the file, which notes the first cell that differs from what is expected.
class Column {
 public:
  Column(const store::ResultFile& file, const std::string& name)
      : name_(name), values_(file.read<double>(name)) {}
  Column(const Column&) = delete;
  Column& operator=(const Column&) = delete;
  ~Column() { EXPECT_EQ(next_, values_.size()) << name_; }

  void expect(double wanted) {
    const double found = values_.at(next_++);
    if (found == wanted || (std::isnan(found) && std::isnan(wanted)) || std::exchange(failed_, true)) return;
    ADD_FAILURE() << name_ << "[" << next_ - 1 << "] is " << found << ", not " << wanted;
  }

 private:
  std::string name_;
  std::vector<double> values_;
  std::size_t next_ = 0;
  bool failed_ = false;
};

void expect_trajectories(const store::ResultFile& file, const result::TileResult& whole) {
  Column outcome(file, "outcome");
  Column basin(file, "basin");
  Column time(file, "verdict_time");
  Column rule(file, "basin_rule");
  for (std::size_t i = 0; i < whole.outcome.size(); ++i) {
    outcome.expect(static_cast<int>(whole.outcome[i]));
    basin.expect(whole.basin[i]);
    time.expect(whole.verdict_time[i]);
    rule.expect(static_cast<int>(whole.rule[i]));
  }
  EXPECT_TRUE(file.read<double>("final_state") == whole.final_state);
}

void expect_attractors(const store::ResultFile& file, const result::TileResult& whole) {
  std::size_t slots = 0;
  for (const auto& attractors : whole.attractors) slots = std::max(slots, attractors.size() + 1);
  result::Attractor empty;
  empty.states.resize(2, {.survives = false});
  Column outcome(file, "attractor_outcome");
  Column stable(file, "attractor_stable");
  Column fraction(file, "attractor_fraction");
  Column period(file, "attractor_period");
  Column exponent(file, "attractor_exponent");
  Column survives(file, "attractor_survives");
  Column min(file, "attractor_min");
  Column mean(file, "attractor_mean");
  Column max(file, "attractor_max");
  Column point(file, "attractor_state");
  for (const auto& attractors : whole.attractors) {
    for (std::size_t slot = 0; slot < slots; ++slot) {
      const result::Attractor& attractor = slot < attractors.size() ? attractors[slot] : empty;
      const double share =
          static_cast<double>(attractor.starts) / static_cast<double>(whole.tile.start_count);
      outcome.expect(static_cast<int>(attractor.outcome));
      stable.expect(attractor.stable);
      fraction.expect(slot < attractors.size() ? static_cast<float>(share) : NAN);
      period.expect(static_cast<float>(attractor.period));
      exponent.expect(static_cast<float>(attractor.exponent));
      for (const result::StateFigures& state : attractor.states) {
        survives.expect(state.survives);
        min.expect(state.min);
        mean.expect(state.mean);
        max.expect(state.max);
        point.expect(state.point);
      }
    }
  }
}

void expect_regimes(const store::ResultFile& file, const result::TileResult& whole) {
  Column regime(file, "regime");
  Column bits(file, "regime_outcomes");
  Column survivors(file, "regime_survivors");
  Column count(file, "attractor_count");
  Column undecided(file, "undecided_fraction");
  for (std::uint64_t point = 0; point < whole.tile.point_count; ++point) {
    std::array<int, 4> reached{};
    for (std::uint64_t start = 0; start < whole.tile.start_count; ++start)
      ++reached.at(synthetic_end(point, start));
    const int equilibrium = std::min(reached[0], 1);
    const int cycle = std::min(reached[1], 1);
    regime.expect(std::array{15, 2, 5, 11}.at(equilibrium + 2 * cycle));
    bits.expect(equilibrium << 2 | cycle << 5);
    survivors.expect(equilibrium + cycle > 0 ? 2 : 0);
    survivors.expect(cycle * (2 - equilibrium));
    count.expect(equilibrium + cycle);
    undecided.expect(static_cast<float>(reached[3] / static_cast<double>(whole.tile.start_count)));
  }
}

void expect_sampled_starts(const store::ResultFile& file, const sweep::Plan& plan, const Shape& shape) {
  Column x(file, "initial_x");
  Column y(file, "initial_y");
  const auto cursor = plan.make_cursor();
  std::array<double, 2> parameters{};
  std::array<double, 2> start{};
  for (std::uint64_t column = 0; column < shape.columns; ++column) {
    cursor->parameters(column, parameters);
    for (std::uint64_t sample = 0; sample < shape.samples; ++sample) {
      cursor->start(sample, parameters, start);
      x.expect(start[0]);
      if (column == 0) y.expect(start[1]);
    }
  }
}

class StoredResult : public testing::TestWithParam<Shape> {};

TEST_P(StoredResult, EqualsTheSweepSolvedAsOneTile) {
  const Shape shape = GetParam();
  const store::ScratchFolder folder;
  const sweep::Plan plan = synthetic_plan(shape.rows, shape.columns, shape.samples,
                                          R"(store = ["final_state", "verdict_time", "rule"])");
  const RunReport report = run_synthetic(plan, options_for(folder / "out.h5", 3));
  ASSERT_EQ(report.end, RunReport::End::written);
  EXPECT_EQ(folder.file_count(), 1);

  const store::ResultFile file(folder / "out.h5");
  const result::TileResult whole = solve_synthetic(plan, {0, plan.point_count(), 0, plan.start_count()});
  EXPECT_EQ(file.identity().sweep, plan.text);
  EXPECT_TRUE(file.complete());
  expect_trajectories(file, whole);
  expect_attractors(file, whole);
  expect_regimes(file, whole);
  expect_sampled_starts(file, plan, shape);

  const Summary stored = summarise(file);
  EXPECT_EQ(report.summary.regimes, stored.regimes);
  EXPECT_EQ(report.summary.outcomes, stored.outcomes);
  EXPECT_EQ(report.summary.points_with_lone_attractor, stored.points_with_lone_attractor);
  EXPECT_EQ(report.tally.troubles, whole.tally.troubles);
}

// One trajectory; one tile; several chunks of points; points cut into tiles; starts cut into chunks.
INSTANTIATE_TEST_SUITE_P(Shapes, StoredResult,
                         testing::Values(Shape{1, 1, 1}, Shape{3, 2, 25}, Shape{151, 131, 3},
                                         Shape{2, 3, 2'000}, Shape{1, 1, 270'001}));

TEST(StoredEnsemble, HoldsOnlyAxesSamplesAndFinalStates) {
  const store::ScratchFolder folder;
  const sweep::Plan plan = synthetic_plan(2, 3, 1'000, "until = 5");
  run_synthetic(plan, options_for(folder / "out.h5", 2));
  const store::ResultFile file(folder / "out.h5");
  EXPECT_THAT(file.variables(), testing::ElementsAre("a", "b", "initial_x", "initial_y", "final_state"));
  std::string names;
  for (const store::Extent& extent : file.dimensions("final_state")) names += extent.name + " ";
  EXPECT_EQ(names, "a b sample state ");

  // A range that begins and ends in the middle of every dimension.
  const std::vector<double> part = file.read<double>("final_state", 2'345, 8'000);
  for (std::uint64_t i = 0; i < part.size(); ++i)
    ASSERT_EQ(part[i], synthetic_final_state((2'345 + i) / 2, (2'345 + i) % 2));
  EXPECT_THROW(static_cast<void>(file.read<double>("final_state", 11'999, 2)), std::runtime_error);
}

}  // namespace
}  // namespace ecosweep::driver
