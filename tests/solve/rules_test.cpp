// Each stopping rule ends the trajectories that it is for, and says why.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "solve/solve.hpp"

namespace ecosweep::solve {
namespace {

using result::Rule;

struct RuleCase {
  Rule rule;
  Outcome outcome;
  Brief brief;
};

const std::vector<RuleCase>& rule_cases() {
  const std::string plane = R"(real = ["x", "y"])";
  const std::string rossler = "x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - 5.7)";
  const std::string predation = "x' = x*(1 - x/4) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.5)";
  static const std::vector<RuleCase> cases{
      {Rule::max_steps, Outcome::undecided, {predation, "", "x = 1; y = 1", "", "max_steps = 10"}},
      {Rule::max_time, Outcome::undecided, {predation, "", "x = 1; y = 1", "", "max_time = 1"}},
      {Rule::not_a_number, Outcome::failed, {"x' = 1 + sqrt(2 - x)", "", "x = 1"}},
      {Rule::step_collapsed, Outcome::failed, {"x' = 1/(1 - x)", "", "x = 0"}},
      {Rule::start_at_equilibrium, Outcome::coexistence, {"x' = x*(x - 1)", "", "x = 1"}},
      {Rule::stable_equilibrium, Outcome::coexistence, {"x' = x*(1 - x)", "", "x = 5"}},
      {Rule::zero_eigenvalue, Outcome::extinction, {"x' = -x^2", "", "x = 1"}},
      {Rule::line_of_equilibria,
       Outcome::coexistence,
       {"x' = x*(1 - x - y); y' = y^2*(1 - x - y)", "", "x = 2; y = 1"}},
      {Rule::steady_decline,
       Outcome::extinction,
       {"x' = x*(1 - x) - 2.5*x*y/(x + y); y' = y*(x/(x + y) - 0.5)", "", "x = 0.5; y = 0.5"}},
      {Rule::weak_focus,
       Outcome::coexistence,
       {"x' = 1 - 3*x + x^2*y; y' = 2*x - x^2*y", "", "x = 3; y = 1"}},
      {Rule::saddle,
       Outcome::coexistence,
       {"x' = x*(1 - x - 2*y); y' = y*(1 - y - 2*x)", "", "x = 0.1; y = 0.1"}},
      {Rule::limit_cycle, Outcome::limit_cycle, {predation, "", "x = 1; y = 1"}},
      {Rule::unstable_cycle,
       Outcome::limit_cycle,
       {"x' = y; y' = (1 - x^2)*y - x; z' = z", "", "x = 1; y = 0; z = 0", R"(real = ["x", "y", "z"])"}},
      {Rule::neutral_cycle, Outcome::neutral_cycle, {"x' = x*(1 - y); y' = y*(x - 1)", "", "x = 2; y = 1"}},
      {Rule::trapping_interval,
       Outcome::limit_cycle,
       {predation, "", "x = { from = 0.1, to = 3, points = 64 }; y = 1"}},
      {Rule::torus,
       Outcome::quasiperiodic,
       {"a' = 1; b' = sqrt(2)", "", "a = 0; b = 1", R"(angles = ["a", "b"])"}},
      {Rule::chaos, Outcome::chaos, {rossler, "", "x = 1; y = 1; z = 0.1", plane}},
      {Rule::known_set, Outcome::chaos, {rossler, "", "x = [1, 2]; y = 1; z = 0.1", plane}},
      {Rule::heteroclinic_loop,
       Outcome::heteroclinic,
       {"x' = x*(1 - x - 0.8*y - 1.3*z); y' = y*(1 - y - 0.8*z - 1.3*x); z' = z*(1 - z - 0.8*x - 1.3*y)", "",
        "x = 0.5; y = 0.3; z = 0.1"}},
      {Rule::saddle_loop,
       Outcome::heteroclinic,
       {"x' = y; y' = x - x^2 - y*(y^2/2 - x^2/2 + x^3/3)", "", "x = 1.2; y = 0", plane}},
      {Rule::steady_growth, Outcome::unbounded, {"x' = 1 + y - x; y' = x - y", "", "x = 1; y = 1"}},
      {Rule::escape, Outcome::unbounded, {"x' = x", "", "x = 1"}},
      {Rule::growing_counter, Outcome::unbounded, {"x' = 1 - x; C' = x", "", "x = 0.5; C = 0"}},
      {Rule::growing_oscillation,
       Outcome::unbounded,
       {"x' = y; y' = cos(t) - x", "", "x = 0; y = 0", plane + R"(; forcing_period = "2*pi")"}},
  };
  return cases;
}

TEST(Rules, EachEndsItsOwnCaseWithNumbersInsideTheirBounds) {
  for (const auto& [rule, outcome, brief] : rule_cases()) {
    SCOPED_TRACE(result::name_of(rule));
    const result::TileResult result = brief.solve({.engine = Engine::odeint, .evidence = true});
    const result::Evidence& evidence = result.evidence.back();
    EXPECT_EQ(result::name_of(evidence.rule), result::name_of(rule));
    EXPECT_EQ(result.outcome.back(), outcome);
    EXPECT_EQ(evidence.numbers.empty(), !result::gives_verdict(rule));
    for (const result::Tested& number : evidence.numbers)
      EXPECT_FALSE(number.value <= number.above || number.value >= number.below) << number.name;
  }
}

TEST(Rules, EachHasAFileARowInTheManualAndACase) {
  const std::filesystem::path root = ECOSWEEP_SOURCE_DIR;
  std::stringstream manual;
  for (const char* page : {"docs/outcomes.md", "docs/fast-pass.md"})
    manual << std::ifstream(root / page).rdbuf();
  std::vector<std::string> files;
  for (const char* folder : {"src/classify", "src/solve/fast"}) {
    for (const auto& file : std::filesystem::recursive_directory_iterator(root / folder))
      files.push_back(file.path().stem().string());
  }
  for (std::size_t code = 1; code < result::kRuleNames.size(); ++code) {
    const auto rule = static_cast<Rule>(code);
    const std::string name(result::name_of(rule));
    EXPECT_NE(manual.str().find("\n| `" + name + "` |"), std::string::npos) << name;
    if (!result::gives_verdict(rule)) continue;
    EXPECT_THAT(files, testing::Contains(name));
    // The rules of the fast pass alone have their cases in fast/shortcuts_test.cpp.
    const bool is_fast = rule >= Rule::volterra_function && rule <= Rule::steady_approach;
    EXPECT_EQ(std::ranges::count(rule_cases(), rule, &RuleCase::rule), is_fast ? 0 : 1) << name;
  }
}

TEST(Rules, KeepingEvidenceChangesNothing) {
  const Brief brief{"x' = x*(1 - x/K) - x*y/(1 + x); y' = y*(x/(1 + x) - 0.5)", "K = [0.5, 2, 3, 5]",
                    "x = [0, 0.3, 2]; y = [0.1, 1]", "", R"(store = ["rule", "verdict_time"])"};
  const result::TileResult plain = brief.solve();
  const result::TileResult told = brief.solve({.evidence = true});
  EXPECT_TRUE(plain.evidence.empty());
  EXPECT_EQ(plain.verdict_time, told.verdict_time);
  EXPECT_EQ(plain.rule, told.rule);
  EXPECT_TRUE(std::ranges::equal(plain.rule, told.evidence, {}, {}, &result::Evidence::rule));
}

}  // namespace
}  // namespace ecosweep::solve
