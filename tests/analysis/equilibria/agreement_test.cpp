// A sweep that starts on an equilibrium judges it as `equilibria` does.
#include <gmock/gmock.h>

#include "analysis/equilibria/equilibria.hpp"
#include "analysis/sweeps.hpp"
#include "solve/solver.hpp"

namespace ecosweep::analysis {
namespace {

struct Judged {
  const char* equations;
  const char* start;
  bool stable;
  const char* model = "";
};

TEST(RunAndEquilibria, AgreeWhereTheLinearTermsCannotTell) {
  constexpr const char* kPlane = "real = ['x', 'y']";
  for (const Judged& one : std::vector<Judged>{
           {"x' = -x*(x - 1)^3", "x = 1", true},
           {"x' = x*(x - 1)^3", "x = 1", false},
           {"x' = -x*(x - 1)^2", "x = 1", false},
           {"x' = -x^2", "x = 0", true},
           {"x' = x^2", "x = 0", false},
           {"x' = x*(1 - x - y);y' = y*(x - 1)", "x = 1;y = 0", true},
           {"x' = x*(1 - x - y);y' = y*(x - 1 + 2*y)", "x = 1;y = 0", false},
           {"x' = y - x - x^2;y' = x - y", "x = 0;y = 0", true},
           {"x' = y - x + x^2;y' = x - y", "x = 0;y = 0", false},
           {"x' = x*y;y' = -y - x^2", "x = 0;y = 0", true, kPlane},
           {"x' = x*y;y' = -y + x^2", "x = 0;y = 0", false, kPlane},
           {"x' = -y - x^3;y' = x", "x = 0;y = 0", true, kPlane},
           {"x' = -y + x^3;y' = x", "x = 0;y = 0", false, kPlane},
           {"x' = x*(1 - y);y' = y*(x - 1)", "x = 1;y = 1", false},
       }) {
    SCOPED_TRACE(one.equations);
    const sweep::Plan plan = plan_of(one.equations, "", one.start, one.model);
    const result::Attractor end = solve::Solver(plan).solve({0, 1, 0, 1}).value().attractors[0].at(0);
    EXPECT_EQ(end.stable, one.stable);
    const std::vector<Equilibrium> list = find_equilibria(plan).list;
    const auto listed = std::ranges::find_if(list, [&](const Equilibrium& equilibrium) {
      return std::ranges::equal(
          equilibrium.state, end.states,
          [](double x, const result::StateFigures& state) { return std::abs(x - state.point) < 1e-4; });
    });
    ASSERT_NE(listed, list.end());
    EXPECT_EQ(listed->stable, one.stable);
  }
}

}  // namespace
}  // namespace ecosweep::analysis
