#include "sweep/transformed.hpp"

#include <fmt/core.h>

#include "sweep/support.hpp"
#include "transform/counters.hpp"
#include "transform/total_search.hpp"

namespace ecosweep::sweep {
namespace {

// In each part, `;` stands for a line break.
Plan plan_from(const std::string& equations, const std::string& initial, const std::string& parameters = "") {
  std::string text = fmt::format("[model];equations = ''';{};''';[initial];{};[parameters];{}", equations,
                                 initial, parameters);
  std::ranges::replace(text, ';', '\n');
  return load(text);
}

std::vector<std::string> totals_of(const Plan& plan, std::uint64_t point = 0) {
  const transform::Subject subject = subject_of(plan);
  std::vector<std::string> texts;
  for (const transform::Total& total : transform::TotalFinder(subject).at(subject, point))
    texts.push_back(total.text(plan.model) + (total.sum_state ? " = 0" : ""));
  return texts;
}

TEST(Totals, AreFoundHoweverTheTermsAreWritten) {
  EXPECT_THAT(totals_of(plan_from("S' = I*(1 - 2*S);I' = 2*I*S - I", "S = 1;I = 1e-30")),
              ElementsAre("S + I"));
  EXPECT_THAT(totals_of(plan_from("u = if(S > 3, sqrt(S), 0)*min(x, 1);S' = x/Y - u/Y;x' = u - x",
                                  "S = 1;x = 1", "Y = 0.4")),
              ElementsAre("S + 2.5*x"));
  EXPECT_THAT(totals_of(plan_from("x' = y - max(x, 0);y' = x - y", "x = 2;y = 1")), ElementsAre("x + y"));
  EXPECT_THAT(totals_of(plan_from("x' = -x*y;y' = -x*y", "x = 2;y = 1")), ElementsAre("x - y"));
  EXPECT_THAT(totals_of(plan_from("x' = -x*y;y' = x*y - y", "x = 2;y = 1")), IsEmpty());
}

TEST(Totals, AreSpoiltByALeakThatSamplesWouldMiss) {
  for (const char* leak : {"if(t > 5 and t < 5.001, I, 0)", "I*max(0, 1e-4 - abs(S - 0.5))", "1e-9*I",
                           "I*exp(-1e4*(S - 0.5)^2)"})
    EXPECT_THAT(
        totals_of(plan_from(fmt::format("S' = I - 2*S*I;I' = 2*S*I - I - {}", leak), "S = 1;I = 1e-20")),
        IsEmpty())
        << leak;
}

TEST(Totals, AreSpoiltByAFlowOutOfAnEmptyPopulation) {
  EXPECT_THAT(totals_of(plan_from("x' = y - 1;y' = 1 - y", "x = 1;y = 0.5")), IsEmpty());
  EXPECT_THAT(totals_of(plan_from("h = if(x > 0, 1, 0);x' = y - h;y' = h - y", "x = 1;y = 0.5")),
              ElementsAre("x + y"));
}

TEST(Totals, IncludeASizeThatStartsAsTheSumOfItsParts) {
  const std::string equations = "S' = N - S - 3*S*I/N;I' = 3*S*I/N - 2*I;N' = -I";
  EXPECT_THAT(totals_of(plan_from(equations, "S = 'N - I';I = 0.1;N = 0.7")), ElementsAre("S + I - N = 0"));
  EXPECT_THAT(totals_of(plan_from(equations, "S = 0.5;I = 0.1;N = 0.7")), IsEmpty());
  EXPECT_THAT(totals_of(plan_from("g = 1 - x - y - z;x' = x*g;y' = y*g;z' = z*g", "x = 2;y = 1;z = 1")),
              IsEmpty());
}

TEST(Totals, AreFoundWhereTwoAxesAgree) {
  const Plan plan =
      plan_from("S' = b*(S + I) - m*S - 3*S*I;I' = 3*S*I - m*I", "S = 1;I = 1",
                "b = { from = 1, to = 2, points = 200 };m = { from = 1, to = 2, points = 200 }");
  const transform::Subject subject = subject_of(plan);
  const transform::TotalFinder::Survey survey = transform::TotalFinder(subject).survey(subject);
  EXPECT_EQ(survey.forms.size(), 1);
  EXPECT_FALSE(survey.same_everywhere);
  EXPECT_THAT(totals_of(plan, 7 * 201), ElementsAre("S + I"));
  EXPECT_THAT(totals_of(plan, 7), IsEmpty());
}

TEST(Structure, NotesNameTheTotalAndTheCounter) {
  const std::string epidemic = "S' = -2*S*I;I' = 2*S*I - I;R' = I";
  EXPECT_THAT(
      notes_on_structure(plan_from(epidemic, "S = [1, 2];I = 0.1;R = 0")),
      ElementsAre(testing::AllOf(HasSubstr("S + I + R never changes"), HasSubstr("R = \"N - S - I\""))));
  EXPECT_THAT(notes_on_structure(plan_from(epidemic, "S = [0.3, 0.7];I = 0.1;R = '1 - S - I'")), IsEmpty());
  EXPECT_THAT(notes_on_structure(plan_from("x' = 1 - x;C' = x", "x = 1;C = 0")),
              ElementsAre(HasSubstr("no rate reads `C`")));
}

}  // namespace
}  // namespace ecosweep::sweep
