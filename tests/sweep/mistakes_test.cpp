#include "sweep/limits.hpp"
#include "sweep/support.hpp"
#include "text/source.hpp"

namespace ecosweep::sweep {
namespace {

struct Mistake {
  std::string text;
  std::string place;
  std::string cause;
  std::string mend;
};

void expect_refused(const std::vector<Mistake>& mistakes) {
  for (const Mistake& mistake : mistakes)
    EXPECT_THAT(refusal(mistake.text),
                ::testing::AllOf(::testing::StartsWith("sweep:" + mistake.place), HasSubstr(mistake.cause),
                                 HasSubstr(" | "), HasSubstr(mistake.mend)))
        << mistake.text.substr(0, 300);
}

std::string with_r(const std::string& value) { return logistic("r = " + value + "\nK = 2"); }
std::string with_x(const std::string& value) { return logistic("r = 1\nK = [1, 2]", "x = " + value); }
std::string with_run(const std::string& line) { return logistic("r = 1\nK = 2", "x = 1", line); }

std::string repeated(const std::string& piece, std::size_t count) {
  std::string text;
  for (std::size_t i = 0; i < count; ++i) text += piece;
  return text;
}

std::string numbered(const std::string& value, std::size_t count) {
  std::string lines = "r = 1\nK = 1\n";
  for (std::size_t i = 0; i < count; ++i) lines += "p" + std::to_string(i) + " = " + value + "\n";
  return lines;
}

TEST(Mistakes, InToml) {
  expect_refused({
      {with_r("2*K"), "4:5", "`2*K` is not a number", "double quotes"},
      {with_r("0,5"), "4:6", "comma", "0.5"},
      {with_r("{ from = 0, to = 1"), "4:5", "never closed", "`}`"},
      {with_r("[1, 2"), "4:5", "never closed", "`]`"},
      {with_r("[1, 2}"), "4:10", "does not match", "Close"},
      {with_r("1]"), "4:6", "closes nothing", "Remove"},
      {with_r("\"K"), "4:5", "never closed", "End it"},
      {with_r(""), "4:", "not TOML", "key = value"},
      {with_r("1\nr = 2"), "5:1", "`r` is defined twice", "sweep:4:1"},
      {with_run("[run]"), "9:2", "`[run]` is defined twice", "sweep:8:2"},
      {with_run("parameter_table = \"C:\\data.csv\""), "9:22", "backslash", "single quotes"},
      {"[model]\nx' = -x\n", "2:1", "cannot be a key", "equations = "},
      {"[model]\nequations = \"\"\"\nx' = -x\n", "2:13", "never closed", "\"\"\""},
      {"[[[model]]]", "1:3", "key", "key = value"},
  });
}

TEST(Mistakes, InSectionsAndKeys) {
  expect_refused({
      {"", "1:1", "no model", "`equations`"},
      {logistic() + "[parameter]\n", "10:2", "unknown section [parameter]", "`parameters`"},
      {"seed = 1\n" + logistic(), "1:1", "unknown key `seed`", "[run]"},
      {"run = 1\n", "1:7", "a section", "[run]"},
      {with_run("sampels = 3"), "9:1", "unknown key `sampels` in [run]", "`samples`"},
      {with_run("real = ['x']"), "9:1", "unknown key `real`", "[model]"},
      {with_run("title = 'a'"), "9:1", "unknown key `title`", "above the first section"},
      {with_rate("-x", "name = 'allee'"), "4:1", "both `equations` and `name`", "exactly one"},
      {"model.file = 'absent.ode'", "1:14", "no file `absent.ode`", "folder"},
      {"model.name = 'herd_predator_pray_sqrt'", "1:14", "herd_predator_pray_sqrt",
       "`herd_predator_prey_sqrt`"},
      {"model.name = 'herd_predator_prey_sqrt'\nparameters.k = 1", "2:12", "no parameter `k`", "`K`"},
      {with_rate("-x", "real = ['X']"), "4:9", "no state `X`", "`x`"},
      {with_rate("-x", "real = ['x']\nangles = ['x']"), "5:11", "both", "`angles` only"},
      {with_rate("-x", "real = true"), "4:8", "a list of names", "real = ["},
  });
}

TEST(Mistakes, InValues) {
  expect_refused({
      {with_r("nan"), "4:5", "not a finite number", "finite value"},
      {with_r("[1, -inf]"), "4:9", "not a finite number", "finite value"},
      {with_r("'1/(K - 2)'"), "4:5", "not a finite number", "division by zero"},
      {with_r("true"), "4:5", "a number or an expression", "0.5"},
      {with_r("[[1]]"), "4:6", "not a list", "0.5"},
      {with_r("[]"), "4:5", "no values", "at least one"},
      {with_r("'2*k'"), "4:8", "`k`", "`K`"},
      {with_r("'r + 1'"), "4:1", "depends on itself", "value"},
      {logistic("r = 'K'\nK = 'r'"), "4:1", "`r` and `K` depend on each other", "value"},
      {with_r("{ from = 0 }"), "4:5", "no `to`", "points"},
      {with_r("{ from = 0, to = 1, point = 3 }"), "4:25", "unknown key `point`", "`points`"},
      {with_r("{ from = 0, to = 1, points = 2.5 }"), "4:34", "cannot be 2.5", "whole number"},
      {with_r("{ from = 0, to = 1, points = 0 }"), "4:34", "cannot be 0", "whole number"},
      {with_r("{ from = 1, to = 2, scale = 'ln' }"), "4:33", "unknown scale", "\"log\""},
      {with_r("{ from = 0, to = 1, points = 3, scale = 'log' }"), "4:14", "reaches zero", "above zero"},
      {with_r("{ from = 1, to = -1, scale = 'log' }"), "4:22", "reaches zero", "above zero"},
      {logistic("μ = 1\nµ = 2\nr = 1\nK = 1"), "5:1", "defined twice", "sweep:4:1"},
      {logistic("r = 1\nK = 1\nx = 1"), "", "`x` is defined twice", "sweep:"},
  });
}

TEST(Mistakes, InStarts) {
  expect_refused({
      {logistic("r = 1\nK = 2", ""), "2:14", "`x` has no start", "[initial]"},
      {with_x("1\ny = 1"), "8:1", "no state `y`", "`x`"},
      {with_x("1\nsamples = 1"), "8:1", "no state `samples`", "[run]"},
      {with_x("-1"), "7:1", "negative start", "real = [\"x\"]"},
      {with_x("[1, -1]"), "7:1", "negative start", "real"},
      {with_x("{ from = -1e-9, to = 1 }"), "7:1", "negative start", "real"},
      {with_x("'1.5 - K'"), "7:1", "negative start, -0.5 where K = 2", "real"},
      {with_x("'1/(K - 1)'"), "7:1", "not a finite number where K = 1", "division"},
      {with_x("{ from = 'K - 1', to = 3, scale = 'log' }"), "7:14", "reaches zero where K = 1", "above zero"},
      {with_x("{ from = 0, to = 'K', points = 3 }"), "7:1", "`K`, which is not fixed", "share*K"},
  });
}

TEST(Mistakes, InSettings) {
  expect_refused({
      {with_run("samples = 0"), "9:11", "cannot be 0", "from 1"},
      {with_run("samples = '3'"), "9:11", "a number", "without quotes"},
      {with_run("seed = -1"), "9:8", "cannot be -1", "from 0"},
      {with_run("tolerance = 0"), "9:13", "cannot be 0", "relative error"},
      {with_run("until = -1"), "9:9", "above 0", "positive"},
      {with_run("max_time = inf"), "9:12", "finite", "finite"},
      {with_run("store = ['final']"), "9:10", "`final`", "final_state"},
      {with_run("extinction_threshold = -1"), "9:24", "is -1", "0 or more"},
      {with_run("extinction_threshold = { y = 1 }"), "9:26", "no state `y`", "`x`"},
  });
}

TEST(Mistakes, ABadCornerOfALargeSweepIsFound) {
  const std::string axis = " = { from = 0, to = 1, points = 20000 }\n";
  EXPECT_THAT(refusal(logistic("r" + axis + "K" + axis, "x = '1.99999 - r - K'")),
              HasSubstr("where r = 1, K = 1"));
}

TEST(Limits, AreRefusedByName) {
  expect_refused({
      {with_r("{ from = 0, to = 1, points = 1e9 }"), "4:34", "past the limit of 10000000", "whole number"},
      {logistic(numbered("{ from = 0, to = 1, points = 1e7 }", 2)), "7:1", "1e+14 trajectories",
       "fewer points"},
      {logistic(numbered("[1]", kMaxDimensions + 1)), "30:1", "24 dimensions", "Sample"},
      {logistic(numbered("{ from = 0, to = 1 }", kMaxSampledValues + 1)), "3006:1", "3000 sampled values",
       "table"},
      {with_run("samples = 1e30"), "9:11", "past the limit", "whole number"},
      {std::string(kMaxSweepLines, '\n') + "#", "4000001:1", "4000000 lines", "right file"},
      {with_rate(std::string(text::kMaxFileBytes, 'x')), "3:13", "16 MiB", "helpers"},
      {with_r(repeated("[", 100'000)), "4:37", "nest past the limit", "brackets"},
      {repeated("a.", 100'000) + "a = 1", "1:1", "not a key", "key = value"},
      {with_r("[" + repeated("1,", kMaxTomlItems) + "]"), "4:", "1000000 keys and values", "points"},
  });
  EXPECT_THAT(refusal(std::string(kMaxSweepBytes + 1, ' ')), HasSubstr("64 MiB"));
}

TEST(Limits, ALongChainOfParametersNeedsNoDeepStack) {
  std::string lines = "K = 1\nr = 'p0'\np20000 = 0\n";
  for (int i = 0; i < 20'000; ++i)
    lines += "p" + std::to_string(i) + " = 'p" + std::to_string(i + 1) + " + 1'\n";
  EXPECT_EQ(values_of(load(logistic(lines)), "r"), Numbers{20'000});
}

TEST(Forcing, TimeOutsideAOneOffSwitchNeedsAPeriodAnEndOrUntil) {
  expect_refused({{with_rate("x*sin(t)"), "3:25", "depend on `t`", "forcing_period"},
                  {with_rate("x*(mod(t, 2) < 1)"), "3:26", "depend on `t`", "forcing_ends"}});
  EXPECT_NO_THROW(load(with_rate("if(t < 5, x, -x)")));
  EXPECT_TRUE(load(with_rate("x*sin(t)", "forcing_ends = 3")).model.forcing_ends);
  EXPECT_NO_THROW(load(with_rate("x*sin(t)", "[run]\nuntil = 3")));
}

TEST(Forcing, APeriodThatTheRatesObeyIsAccepted) {
  for (const char* rate :
       {"x*sin(2*pi*t)", "1e9 + 1e-3*cos(4*pi*t)", "x*(mod(t, 0.5) < 1e-4)", "(t < 7)*t + sin(2*pi*t)",
        "sqrt(-x)*sin(2*pi*t)", "floor(3*mod(t, 1))", "t - floor(t)", "-x"})
    EXPECT_EQ(refusal(with_rate(rate, "forcing_period = 1")), "(accepted)") << rate;
  EXPECT_NO_THROW(load(with_rate("sin(w*t)", "forcing_period = '2*pi/w'\n[parameters]\nw = [1e-6, 1, 1e6]")));
}

TEST(Forcing, APeriodThatTheRatesDoNotObeyIsRefused) {
  for (const char* rate : {"x*sin(t)", "sin(pi*t)", "sin(6.2832*t)", "(x - 1)*sin(t)", "1e-9*sin(t)",
                           "x*(mod(t, 1.5) < 1e-6)", "sin(2*pi*t) + exp(-t)", "sin(2*pi*t) + 1e-4*t"})
    expect_refused({{with_rate(rate, "forcing_period = 1"), "4:18", "do not obey", "2*pi/omega"}});
  expect_refused({{with_rate("sin(2*pi*t/T)", "forcing_period = 1\n[parameters]\nT = [1, 0.5, 0.7]"), "4:18",
                   "T = 0.7", "exact"},
                  {with_rate("sin(t)", "forcing_period = 0"), "4:18", "is 0", "above 0"}});
}

}  // namespace
}  // namespace ecosweep::sweep
