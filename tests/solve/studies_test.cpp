// Every study in sweeps/, on a coarse grid, against what its comments promise.
#include <gmock/gmock.h>

#include <cmath>
#include <map>
#include <set>

#include "solve/solved_sweep.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::solve {
namespace {

const std::filesystem::path kStudies = ECOSWEEP_SOURCE_DIR "/sweeps";

SolvedSweep solve_coarsely(const std::filesystem::path& path, int points) {
  const sweep::Plan whole = sweep::load_file(path);
  std::vector<std::string> changes;
  const auto shrink = [&](const std::string& section, const std::vector<sweep::Dimension>& dimensions) {
    for (const sweep::Dimension& axis : dimensions) {
      if (std::ssize(axis.values) > points)
        changes.push_back(section + axis.long_name + ".points=" + std::to_string(points));
    }
  };
  shrink("parameters.", whole.parameter_dimensions);
  shrink("initial.", whole.start_dimensions);
  return SolvedSweep(sweep::load_file(path, changes));
}

// `expected` gets the two swept parameters, and gives no name where it cannot tell.
void expect_map(const std::string& study, const std::set<std::string_view>& regions,
                const std::function<std::string_view(double, double)>& expected) {
  const SolvedSweep solved = solve_coarsely(kStudies / study, 12);
  std::set<std::string_view> found;
  for (std::uint64_t point = 0; point < solved.plan.point_count(); ++point) {
    const double first = solved.parameter(point, solved.plan.parameter_dimensions.at(0).long_name);
    const double second = solved.parameter(point, solved.plan.parameter_dimensions.at(1).long_name);
    SCOPED_TRACE(testing::Message() << first << ", " << second);
    EXPECT_EQ(solved.without_verdict(point), 0);
    if (const std::string_view regime = expected(first, second); !regime.empty()) {
      EXPECT_EQ(solved.regime(point), regime);
    }
    found.insert(solved.regime(point));
  }
  EXPECT_THAT(found, testing::IsSupersetOf(regions));
}

// The regimes follow from the formulas of the tests below, at the low end of each axis.
TEST(Studies, EachLoadsWithoutWarningsAndHasItsRegimeAtTheFirstPoint) {
  const std::map<std::string, std::string_view> regimes{{"budworm_cusp", "coexistence"},
                                                        {"competitive_exclusion", "coexistence"},
                                                        {"herd", "extinction"},
                                                        {"herd_basins", "bistability"},
                                                        {"overfishing_spell", "coexistence"},
                                                        {"toxic_prey_hopf", "coexistence"},
                                                        {"trace_and_determinant", "unbounded"},
                                                        {"vaccination_or_lockdown", "coexistence"},
                                                        {"vineyard_pest_control", "partial_extinction"}};
  for (const auto& file : std::filesystem::directory_iterator(kStudies)) {
    if (file.path().extension() != ".toml") continue;
    const SolvedSweep solved = solve_coarsely(file.path(), 3);
    EXPECT_THAT(solved.plan.warnings, testing::IsEmpty());
    EXPECT_EQ(solved.without_verdict(0), 0) << file.path();
    EXPECT_EQ(solved.regime(0), regimes.at(file.path().stem().string())) << file.path();
  }
}

TEST(Studies, TheHerdHasFourRegions) {
  expect_map("herd.toml", {"partial_extinction", "coexistence", "limit_cycle", "extinction"},
             [](double m, double e) {
               const double ratio = m / (2 * e);
               if (ratio > 1 - 1e-12)
                 return "partial_extinction";  // One point of the grid is on this border.
               if (ratio > 1 / std::sqrt(3)) return "coexistence";
               // Over this range of e the cycle breaks between these two.
               if (ratio > 0.542) return "limit_cycle";
               return ratio < 0.524 ? "extinction" : "";
             });
}

TEST(Studies, FewPredatorsCycleAndManyDestroyTheHerd) {
  const SolvedSweep solved = solve_coarsely(kStudies / "herd_basins.toml", 12);
  EXPECT_EQ(solved.regime(0), "bistability");
  EXPECT_EQ(solved.without_verdict(0), 0);
  const auto largest_herd = solved.outcomes(0).last(12);
  EXPECT_EQ(largest_herd.front(), Outcome::limit_cycle);
  EXPECT_EQ(largest_herd.back(), Outcome::extinction);
}

TEST(Studies, TheBudwormIsBistableWhereItHasThreeEquilibria) {
  expect_map("budworm_cusp.toml", {"coexistence", "bistability"}, [](double capacity, double birds) {
    // The equilibria are the roots of x^3 - K x^2 + c x + d, and the discriminant counts them.
    const double b = -capacity;
    const double c = 0.25 + birds * capacity / 5;
    const double d = -0.25 * capacity;
    const double discriminant =
        18 * b * c * d - 4 * b * b * b * d + b * b * c * c - 4 * c * c * c - 27 * d * d;
    return discriminant > 0 ? "bistability" : "coexistence";
  });
}

TEST(Studies, OverfishingTipsTheStockAfterItsTravelTime) {
  expect_map("overfishing_spell.toml", {"coexistence", "extinction"}, [](double effort, double duration) {
    if (effort < 0.8) return "coexistence";
    const double gap = std::sqrt(12);  // The equilibria at the usual effort are 6 plus and minus this.
    const double w = std::sqrt(20 * (effort - 0.8));
    const double travel = (std::log((6 + gap) / (6 - gap)) + 12 / w * std::atan(gap / w)) / (effort + 1);
    return duration > travel ? "extinction" : "coexistence";
  });
}

TEST(Studies, AnInfectionEndsByVaccinationOrByALongLockdown) {
  expect_map("vaccination_or_lockdown.toml", {"coexistence", "partial_extinction"},
             [](double p, double duration) {
               // With S + I fixed, the infected follow a logistic equation in each stage.
               const auto after = [&](double infected, double contact, double time) {
                 const double rate = contact * 1000 * (1 - p) - 0.5;
                 return rate / (contact + (rate / infected - contact) * std::exp(-rate * time));
               };
               const bool ends = p > 0.6 || after(after(1, 0.00125, 30), 0.000125, duration) < 0.5;
               return ends ? "partial_extinction" : "coexistence";
             });
}

TEST(Studies, CompetitionFollowsWhoCanInvade) {
  expect_map("competitive_exclusion.toml", {"coexistence", "partial_extinction", "bistability"},
             [](double first, double second) {
               if ((first < 10) != (second < 10)) return "partial_extinction";
               return first < 10 ? "coexistence" : "bistability";
             });
}

TEST(Studies, ToxicPreyCycleWhereRouthHurwitzFails) {
  expect_map("toxic_prey_hopf.toml", {"coexistence", "limit_cycle"}, [](double m, double b) {
    const double u = (0.2 * m - b * (0.3 - 0.003 * m)) / (4 - 0.4 * b - 0.003 * b * b);
    const double s = m + b * u;
    const double p = 0.3 - 0.003 * s - 0.2 * u;
    if (u <= 0) return "";
    // The characteristic polynomial of the Jacobian at (p, s, u).
    const double a1 = 0.003 * s + 2;
    const double a2 = p * s - b * b * p / 2 + 0.026 * s;
    const double a3 = p * s * (2 - 0.2 * b - 0.0015 * b * b);
    return a1 * a2 > a3 ? "coexistence" : "limit_cycle";
  });
}

TEST(Studies, ASmallOutbreakDiesOutWhereThePestCannotInvade) {
  expect_map("vineyard_pest_control.toml", {"partial_extinction", "coexistence", "unbounded"},
             [](double a, double c) {
               if (a < c * (1 - c / 4)) return "partial_extinction";
               // Past the fold of the two points of coexistence, nothing is left to hold the pest.
               return a > 1 ? "unbounded" : "";
             });
}

TEST(Studies, ALinearSystemIsStableInOneQuadrant) {
  expect_map("trace_and_determinant.toml", {"equilibrium", "unbounded"},
             [](double trace, double determinant) {
               return trace < 0 && determinant > 0 ? "equilibrium" : "unbounded";
             });
}

}  // namespace
}  // namespace ecosweep::solve
