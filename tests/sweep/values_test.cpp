#include <cmath>

#include "model/graph/evaluator.hpp"
#include "sweep/support.hpp"

namespace ecosweep::sweep {
namespace {

TEST(Values, AxesMultiplyInTheOrderOfTheFileWithTheLastFastest) {
  const Plan plan = load(logistic("r = [1, 2]\nK = { from = 10, to = 30, points = 3 }", "x = [0.1, 0.2]"));
  EXPECT_THAT(names_of(plan.parameter_dimensions), ElementsAre("r", "K"));
  EXPECT_THAT(names_of(plan.start_dimensions), ElementsAre("initial_x"));
  EXPECT_EQ(values_of(plan, "r"), (Numbers{1, 1, 1, 2, 2, 2}));
  EXPECT_EQ(values_of(plan, "K"), (Numbers{10, 20, 30, 10, 20, 30}));
  EXPECT_THAT(start_at(plan, 4, 1), ElementsAre(0.2));
  EXPECT_THAT(plan.warnings, IsEmpty());
}

TEST(Values, AFixedSweepHasNoDimensions) {
  const Plan plan = load(logistic("r = \"K/4\"\nK = 2"));
  EXPECT_THAT(plan.parameter_dimensions, IsEmpty());
  EXPECT_THAT(plan.start_dimensions, IsEmpty());
  EXPECT_THAT(plan.fixed_parameters, ElementsAre(0.5, 2));
}

TEST(Values, AxesHoldTheDecimalsThatTheirEndsImply) {
  const auto axis = [](const std::string& range) {
    return values_of(load(logistic("K = 1\nr = " + range)), "r");
  };
  EXPECT_EQ(axis("{ from = -0.3, to = 0.6, points = 10 }"),
            (Numbers{-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6}));
  EXPECT_EQ(axis("{ from = 1e-3, to = 100, points = 6, scale = 'log' }"),
            (Numbers{1e-3, 0.01, 0.1, 1, 10, 100}));
  EXPECT_EQ(axis("{ from = -1, to = -100, points = 3.0, scale = 'log' }"), (Numbers{-1, -10, -100}));
  EXPECT_EQ(axis("{ from = '3*K', to = 'K', points = 3 }"), (Numbers{3, 2, 1}));
  EXPECT_EQ(axis("['K/2', 7]"), (Numbers{0.5, 7}));
}

TEST(Values, ExpressionsFollowSweptValuesInAnyOrder) {
  const Plan plan = load(R"(
    model.equations = """
      S' = -b*S*I
      I' = b*S*I - I"""
    parameters = { b = "R0/N", R0 = [2, 4], N = [100, 200] }
    initial = { S = "N - I", I = [1, 5] })");
  EXPECT_EQ(values_of(plan, "b"), (Numbers{0.02, 0.01, 0.04, 0.02}));
  EXPECT_THAT(start_at(plan, 1, 1), ElementsAre(195, 5));
  EXPECT_FALSE(plan.fixed_parameters[0]);
  EXPECT_THAT(plan.warnings, IsEmpty());
}

TEST(Values, ARemainderLostToRoundingIsZero) {
  ASSERT_LT(1 - 0.9 - 0.1, 0);
  EXPECT_THAT(start_at(load(logistic("r = 0.9\nK = [0.1]", "x = '1 - r - K'")), 0, 0), ElementsAre(0));
}

TEST(Values, SampledStartsShareOneSequenceThatMoreSamplesExtend) {
  const std::string text = logistic("r = 1\nK = [1, 8]", "x = { from = 0, to = 'K' }");
  const Plan few = load(text);
  const Plan many = load(text, {"run.samples=1000000000"});
  ASSERT_EQ(few.start_count(), 32);
  for (std::uint64_t i = 0; i < 32; ++i) {
    EXPECT_EQ(start_at(few, 1, i)[0], 8 * start_at(few, 0, i)[0]);
    EXPECT_EQ(start_at(few, 0, i), start_at(many, 0, i));
  }
  EXPECT_NE(start_at(few, 0, 0), start_at(load(text, {"run.seed=1"}), 0, 0));
  ASSERT_EQ(few.sampled_values.size(), 1);
  EXPECT_EQ(few.sampled_values[0].name, "initial_x");
  EXPECT_THAT(few.sampled_values[0].dimensions, ElementsAre(0, 1));
}

TEST(Values, ALogRangeFillsEachDecadeEqually) {
  const Plan plan = load(logistic("r = 1\nK = { from = 1, to = 1e4, scale = 'log' }"));
  std::vector<int> decades(4);
  for (const double value : values_of(plan, "K")) ++decades.at(static_cast<std::size_t>(std::log10(value)));
  EXPECT_THAT(decades, ElementsAre(256, 256, 256, 256));
}

TEST(Values, SampledParametersComeAfterTheAxesAndApartFromTheStarts) {
  const Plan plan = load(
      logistic("r = { from = 0, to = 1 }\nK = [1, 2]", "x = { from = 0, to = 1 }", "parameter_samples = 8"));
  EXPECT_THAT(names_of(plan.parameter_dimensions), ElementsAre("K", "point"));
  EXPECT_THAT(plan.sampled_values[0].dimensions, ElementsAre(1));
  EXPECT_THAT(plan.sampled_values[1].dimensions, ElementsAre(2));
  for (std::uint64_t i = 0; i < 8; ++i) {
    EXPECT_EQ(parameters_at(plan, i)[0], parameters_at(plan, 8 + i)[0]);
    EXPECT_NE(parameters_at(plan, i)[0], start_at(plan, i, i)[0]);
  }
}

TEST(Values, ACursorAnswersTheSameInAnyOrder) {
  const Plan plan = load(logistic("r = [1, 2]\nK = [3, 4]", "x = { from = 'r', to = '2*K', scale = 'log' }"));
  const auto cursor = plan.make_cursor();
  Numbers parameters(2);
  Numbers state(1);
  for (const std::uint64_t point : {3, 0, 2, 2, 1}) {
    cursor->parameters(3 - point, parameters);
    cursor->start(point + 5, parameters_at(plan, point), state);
    EXPECT_EQ(state, start_at(plan, point, point + 5));
  }
}

TEST(Values, NamesThatTheResultKeepsGetAPrefix) {
  const Plan plan =
      load(with_rate("state*final_size*states", "[parameters]\nstate = [1]\nfinal_size = [1]\nstates = [1]"));
  EXPECT_THAT(names_of(plan.parameter_dimensions),
              ElementsAre("parameter_state", "parameter_final_size", "states"));
  EXPECT_EQ(plan.parameter_dimensions[0].long_name, "state");
}

TEST(Settings, UntilStoresTheFinalStateAndTightensTheTolerance) {
  const Settings plain = load(logistic()).settings;
  EXPECT_EQ(plain.tolerance, kDefaultTolerance);
  EXPECT_FALSE(plain.store_final_state);
  const Settings until = load(logistic(), {"run.until=5", "run.store=['verdict_time']"}).settings;
  EXPECT_EQ(until.until, 5);
  EXPECT_EQ(until.tolerance, kDefaultUntilTolerance);
  EXPECT_TRUE(until.store_final_state);
  EXPECT_FALSE(until.store_verdict_time);
}

TEST(Settings, OnlyPopulationsHaveAnExtinctionThreshold) {
  const std::string text = R"(
    model = { equations = "x' = -x\ny' = -y\nv' = -v", real = ["v"] }
    parameters.K = 8
    initial = { x = 1, y = 1, v = -1 })";
  const auto thresholds = [&](const std::string& given) {
    const model::Model model = load(text, {"run.extinction_threshold=" + given}).model;
    Numbers values;
    for (const model::State& state : model.states)
      values.push_back(
          state.extinction_threshold
              ? model::Evaluator(model.graph, {&*state.extinction_threshold, 1})(Numbers{0, 0, 0, 0, 8})[0]
              : -1);
    return values;
  };
  EXPECT_THAT(thresholds("K/16"), ElementsAre(0.5, 0.5, -1));
  EXPECT_THAT(thresholds("{ y = 0.25 }"), ElementsAre(-1, 0.25, -1));
  EXPECT_THAT(refusal(text, {"run.extinction_threshold={ v = 1 }"}), HasSubstr("`v` is not a population"));
}

TEST(Warnings, NameWhatHasNoEffect) {
  const auto warnings = [](const std::string& text) { return load(text).warnings; };
  EXPECT_THAT(warnings(logistic("r = 1\nK = 1\nq = [1, 2]\np = '2*q'")),
              ElementsAre(HasSubstr("6:1: `q` is swept, but the equations never use it")));
  EXPECT_THAT(warnings(logistic("r = 1\nK = 1\nq = [1, 2]", "x = 'q'")), IsEmpty());
  EXPECT_THAT(warnings(logistic("r = [1, 2, 1]\nK = 1")), ElementsAre(HasSubstr("holds 1 more than once")));
  EXPECT_THAT(warnings(logistic("K = 1\nr = { from = 1, to = 2, points = 1 }")),
              ElementsAre(HasSubstr("only `from`")));
  EXPECT_THAT(warnings(logistic("r = 1\nK = 1", "x = 1", "samples = 9")),
              ElementsAre(HasSubstr("no start is sampled")));
}

TEST(Overrides, AnAxisKeepsItsPlace) {
  const Plan plan =
      load(logistic("r = 1\nK = [1, 2]"), {"K=[3, 4, 5]", "r={ from = 0, to = 1, points = 2 }"});
  EXPECT_THAT(names_of(plan.parameter_dimensions), ElementsAre("r", "K"));
  EXPECT_EQ(plan.point_count(), 6);
}

TEST(Overrides, ReachEverySectionAndPartsOfRanges) {
  const Plan plan = load(logistic("r = { from = 0, to = 1, points = 9 }\nK = 1"),
                         {"r.points=3", "parameters.K = 2*r + 1", "initial.x=-1", "model.real=['x']",
                          "run.seed=7", "title=A test"});
  EXPECT_EQ(values_of(plan, "K"), (Numbers{1, 2, 3}));
  EXPECT_THAT(start_at(plan, 0, 0), ElementsAre(-1));
  EXPECT_EQ(plan.settings.seed, 7);
  EXPECT_EQ(plan.title, "A test");
}

TEST(Overrides, MaySupplyAParameterThatTheFileLacks) {
  EXPECT_EQ(values_of(load(logistic("r = 1"), {"K=3", "K=4"}), "K"), Numbers{4});
}

TEST(Overrides, MistakesAreRefused) {
  const std::vector<std::pair<std::string, std::string>> cases = {{"k=3", "Did you mean `K`?"},
                                                                  {"x=3", "--set initial.x="},
                                                                  {"samples=3", "run.samples"},
                                                                  {"run.sample=3", "Did you mean `samples`?"},
                                                                  {"rnu.seed=3", "unknown section"},
                                                                  {"r", "NAME=VALUE"},
                                                                  {"r=", "NAME=VALUE"},
                                                                  {"=1", "NAME=VALUE"},
                                                                  {"r=[1,", "never closed"},
                                                                  {"r=0,5", "comma"},
                                                                  {"initial.y=1", "no state `y`"},
                                                                  {"r=q", "--set:1:3"}};
  for (const auto& [argument, words] : cases)
    EXPECT_THAT(refusal(logistic(), {argument}), HasSubstr(words)) << argument;
}

}  // namespace
}  // namespace ecosweep::sweep
