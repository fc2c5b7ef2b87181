#include <random>

#include "model/catalogue.hpp"
#include "sweep/support.hpp"

namespace ecosweep::sweep {
namespace {

std::vector<model::StateKind> kinds_of(const Plan& plan) {
  std::vector<model::StateKind> kinds;
  for (const model::State& state : plan.model.states) kinds.push_back(state.kind);
  return kinds;
}

void expect_round_trip(const Plan& plan) {
  const Plan again = load(plan.text);
  EXPECT_EQ(again.text, plan.text);
  EXPECT_EQ(again.title, plan.title);
  EXPECT_EQ(again.model.parameters, plan.model.parameters);
  EXPECT_EQ(kinds_of(again), kinds_of(plan));
  EXPECT_EQ(again.settings.seed, plan.settings.seed);
  ASSERT_EQ(names_of(again.parameter_dimensions), names_of(plan.parameter_dimensions));
  ASSERT_EQ(names_of(again.start_dimensions), names_of(plan.start_dimensions));
  for (const std::uint64_t point : {std::uint64_t{0}, plan.point_count() / 3, plan.point_count() - 1}) {
    EXPECT_EQ(parameters_at(again, point), parameters_at(plan, point));
    EXPECT_EQ(start_at(again, point, plan.start_count() - 1), start_at(plan, point, plan.start_count() - 1));
  }
}

TEST(RoundTrip, OfEveryCatalogueModel) {
  for (const model::CatalogueEntry& entry : model::catalogue())
    expect_round_trip(load("model.name = '" + std::string(entry.name) + "'"));
}

TEST(RoundTrip, OfRandomValuesInEveryForm) {
  std::mt19937_64 random(1);
  const auto number = [&] {
    return std::to_string(1 + random() % 100'000'000'000'000'000) + "e-" + std::to_string(random() % 30);
  };
  const auto value = [&](const std::string& other) -> std::string {
    switch (random() % 5) {
      case 0:
        return number();
      case 1:
        return "'" + number() + "*" + other + "'";
      case 2:
        return "[" + number() + ", " + number() + "]";
      case 3:
        return "{ to = " + number() + ", from = " + number() + ", points = 7, scale = 'log' }";
      default:
        return "{ from = " + number() + ", to = '" + other + "' }";
    }
  };
  for (int i = 0; i < 50; ++i)
    expect_round_trip(load(logistic("twice = '2*β'", "", R"(parameter_table = "β\n0.1\n1e-20")"),
                           {"r=" + value("K"), "K=" + value("β"), "initial.x=" + value("r"),
                            "run.seed=" + std::to_string(random() >> 1)}));
}

TEST(RoundTrip, KeepsAwkwardTextAndWritesOutDefaults) {
  const Plan plan = load(R"(title = "\"\"\" ''' \\ \t \u0001 é\n")"
                         "\n" +
                         logistic());
  expect_round_trip(plan);
  for (const char* line : {"samples = 32\n", "parameter_samples = 1024\n", "seed = 0\n",
                           "tolerance = ", "max_steps = ", "store = []\n"})
    EXPECT_THAT(plan.text, HasSubstr(line));
}

TEST(SavedFiles, GiveThePlanOfTheCleanFile) {
  const auto file = [](const std::string& parameter) {
    return with_rate("-µ*x", "[parameters]\n" + parameter);
  };
  const std::string clean = load(file(R"("µ" = { from = -0.5, to = 2, scale = "linear" })")).text;
  for (const char* typed : {"µ = { from = -0.5, to = 2, scale = 'linear' } # it's \"fine",
                            "µ\u00A0=\u00A0{ from = −.5, to = 2., scale = “linear” }",
                            "µ = {\n  from = -0.5,  # low\n  to = 2,\n  scale = ‘linear’,\n}",
                            "µ.from = -0.5\nµ.to = 2\nµ.scale = 'linear'",
                            "[parameters.µ]\nfrom = -5e-1\nto = 2.e0\nscale = 'linear'"})
    EXPECT_EQ(load(file(typed)).text, clean) << typed;

  const std::string latin1 =
      with_rate("-\xB5*x", "[parameters]\n\xB5 = { from = -0.5, to = 2, scale = 'linear' }");
  std::string windows;
  std::string utf16 = "\xFF\xFE";
  for (const char c : latin1) {
    windows += c == '\n' ? "\r\n" : std::string(1, c);
    utf16 += {c, '\0'};
  }
  EXPECT_EQ(load(windows).text, clean);
  EXPECT_EQ(load("```toml\n" + clean + "```\n").text, clean);
  EXPECT_EQ(load(utf16).text, clean);
  EXPECT_EQ(load("\xEF\xBB\xBF" + clean).text, clean);
}

TEST(SavedFiles, PlacesAreThoseOfTheFileAsTyped) {
  EXPECT_THAT(refusal(with_rate("-α*x", "[parameters]\nα\u00A0= { from = .5, to = 'β' }")),
              HasSubstr("sweep:5:24:"));
}

TEST(SavedFiles, AWholeNumberMayExceedTomlsIntegers) {
  EXPECT_EQ(values_of(load(logistic("r = 1\nK = 100000000000000000000")), "K"), Numbers{1e20});
}

TEST(Catalogue, AnEntryReplacesOneDefaultAndTheFileOrdersTheAxes) {
  const Plan defaults = load("model.name = 'herd_predator_prey_sqrt'");
  EXPECT_NE(defaults.title, "");
  for (const auto& [first, second] : {std::pair<std::string, std::string>("m", "K"), {"K", "m"}}) {
    const Plan plan = load("model.name = 'herd_predator_prey_sqrt'\n[parameters]\n" + first + " = [0.5, 0.6]",
                           {second + "=[0.7, 0.8]"});
    EXPECT_THAT(names_of(plan.parameter_dimensions), ElementsAre(first, second));
    EXPECT_EQ(plan.model.parameters.size(), defaults.model.parameters.size());
  }
}

TEST(ModelFile, PlainEquationsAreFoundBesideTheSweepAndCopiedIntoItsText) {
  const Folder folder;
  folder.write("decay.txt", "x' = -a*x\n");
  const Plan plan =
      load_file(folder.write("sweep.toml", "model.file = 'decay.txt'\nparameters.a = 2\ninitial.x = 1"));
  EXPECT_THAT(plan.text, HasSubstr("x' = -a*x"));
  expect_round_trip(plan);
}

constexpr const char* kOde =
    "par Rate=2, K=3\nN'=rate*n*(1-n/k)\nv'=-1-v\nw'=-w\ninit n=1, w=-1\n@ total=40\ndone\n";

TEST(ModelFile, AnOdeFileLoadsByItself) {
  using enum model::StateKind;
  const Folder folder;
  const Plan plan = load_file(folder.write("model.ODE", kOde), std::vector<std::string>{"RATE=[1, 5]"});
  EXPECT_EQ(values_of(plan, "Rate"), (Numbers{1, 5}));
  EXPECT_THAT(start_at(plan, 0, 0), ElementsAre(1, 0, -1));
  EXPECT_THAT(kinds_of(plan), ElementsAre(population, real, real));
  EXPECT_EQ(plan.xppaut_total, 40);
  EXPECT_FALSE(plan.settings.until);
  expect_round_trip(plan);
}

TEST(ModelFile, NamesOfAnOdeFileMatchInAnyCaseAndRealOverridesTheChoice) {
  using enum model::StateKind;
  const Folder folder;
  folder.write("model.ode", kOde);
  const Plan plan = load_file(
      folder.write("sweep.toml",
                   "model = { file = 'model.ode', real = ['W'] }\nparameters.k = [8]\ninitial.n = 'k/RATE'"));
  EXPECT_THAT(names_of(plan.parameter_dimensions), ElementsAre("K"));
  EXPECT_EQ(start_at(plan, 0, 0)[0], 4);
  EXPECT_THAT(kinds_of(plan), ElementsAre(population, population, real));
  expect_round_trip(plan);
}

TEST(ModelFile, AForcedOdeFileRunsToItsTotal) {
  const Plan plan = load_text("x'=sin(t)\n@ total=7\n", {}, "forced.ode");
  EXPECT_EQ(plan.settings.until, 7);
  EXPECT_THAT(plan.warnings, ElementsAre(HasSubstr("model.forcing_period")));
}

}  // namespace
}  // namespace ecosweep::sweep
