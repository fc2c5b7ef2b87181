// Each stepper takes equal steps along a problem with a known solution, and its error must fall at its order.
#include <gtest/gtest.h>

#include <numeric>

#include "integrate/engines/engine.hpp"
#include "integrate/trajectory/trace.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::integrate {
namespace {

// x = 1 / (2 - sin(t)), and v = x' / x².
sweep::Plan known_problem() {
  return sweep::load_text(R"toml(
    model = { equations = "x' = x^2*v\nv' = 1/x - 2 + 3*(cos(t) - v)", real = ["x", "v"] }
    initial = { x = 0.5, v = 1 }
    run = { until = 4 })toml");
}

class EqualSteps final : public Workload {
 public:
  EqualSteps(const sweep::Plan& plan, const System& system, const Layout& layout, int steps)
      : parameter_point_(system), trajectory_(system, layout, plan.settings) {
    parameter_point_.update();
    trajectory_.launch(parameter_point_, std::vector{0.5, 1.0});
    Request request;
    request.until = 4;
    request.tolerance = 1e10;
    request.largest_step = trajectory_.segment()[Layout::step] = 4.0 / steps;
    trajectory_.request(request);
  }

  Trajectory* next(std::size_t lane) override {
    return lane == 0 && !std::exchange(given_, true) ? &trajectory_ : nullptr;
  }
  Trajectory& trajectory() { return trajectory_; }
  [[nodiscard]] double error() const {
    return std::hypot(trajectory_.y()[0] - 1 / (2 - std::sin(4.0)), trajectory_.y()[1] - std::cos(4.0));
  }

 private:
  ParameterPoint parameter_point_;
  Trajectory trajectory_;
  bool given_ = false;
};

class Order : public ::testing::Test {
 protected:
  template <class Run>
  double observed(int steps, Run run) {
    EqualSteps coarse(plan, system, layout, steps);
    EqualSteps fine(plan, system, layout, 2 * steps);
    run(coarse);
    run(fine);
    return std::log2(coarse.error() / fine.error());
  }
  double observed(int steps, const std::unique_ptr<Engine>& engine) {
    return observed(steps, [&](EqualSteps& work) { engine->run(work, nullptr); });
  }

  sweep::Plan plan = known_problem();
  System system{plan, Coordinate::logarithm};
  Layout layout{system, false};
};

TEST_F(Order, OfTheLaneSteppersAtEveryWidth) {
  for (int width = 2; width <= jit::widest_vector(); width *= 2) {
    EXPECT_NEAR(observed(64, make_lane_engine(system, layout, Method::of(dormand_prince_5()), {width, 2})), 5,
                0.5)
        << width;
    EXPECT_NEAR(observed(16, make_lane_engine(system, layout, Method::of(dormand_prince_8()), {width, 1})), 8,
                0.7)
        << width;
  }
}

TEST_F(Order, OfTaylorSeries) {
  for (const int order : {4, 7})
    EXPECT_NEAR(observed(32, make_lane_engine(system, layout, {nullptr, order}, {2, 1})), order, 0.7);
}

TEST_F(Order, OfOdeint) { EXPECT_NEAR(observed(64, make_odeint_engine(system, layout)), 5, 0.5); }

TEST_F(Order, OfTheStiffStepper) {
  StiffStepper stepper(system, layout);
  const double order = observed(64, [&](EqualSteps& work) {
    ASSERT_TRUE(work.trajectory().proceed());
    stepper.run(work.trajectory().segment(), nullptr);
  });
  EXPECT_NEAR(order, 4, 0.3);
}

TEST(Tableaux, IntegratePolynomialsOfTheirOrderAndEstimateNoErrorForConstants) {
  for (const Tableau* tableau : {&dormand_prince_5(), &dormand_prince_8()}) {
    std::vector<double> nodes{0};
    for (const std::vector<double>& row : tableau->stages)
      nodes.push_back(std::accumulate(row.begin(), row.end(), 0.0));
    const std::vector<double>& weights = tableau->stages.back();
    for (int power = 0; power < tableau->order; ++power) {
      double integral = 0;
      for (std::size_t k = 0; k < weights.size(); ++k) integral += weights[k] * std::pow(nodes[k], power);
      EXPECT_NEAR(integral, 1.0 / (power + 1), 1e-13);
    }
    EXPECT_NEAR(std::accumulate(tableau->error.begin(), tableau->error.end(), 0.0), 0, 1e-14);
  }
}

TEST(Trace, FollowsAPopulationBelowTheSmallestDouble) {
  const Trace one = trace(sweep::load_text("model.equations = \"x' = -x\"\ninitial.x = 1"), 2000).at(0);
  EXPECT_GE(one.times.size(), 1000U);
  EXPECT_EQ(one.times.back(), 2000);
  for (std::size_t k = 0; k < one.times.size(); ++k) EXPECT_NEAR(one.logarithms[k], -one.times[k], 1e-9);
}

TEST(Trace, SaysWhyItIsCutShort) {
  const Trace one = trace(sweep::load_text("model.equations = \"x' = x^2\"\ninitial.x = 0.5"), 10).at(0);
  EXPECT_NEAR(one.times.back(), 2, 1e-6);
  EXPECT_NE(one.cut_short.find("infinity"), std::string::npos);
}

}  // namespace
}  // namespace ecosweep::integrate
