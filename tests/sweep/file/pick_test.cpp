#include "sweep/file/pick.hpp"

#include "sweep/support.hpp"

namespace ecosweep::sweep {
namespace {

Plan picked(const std::string& text, const std::vector<std::string>& picks) {
  return pick(load(text), picks, [&](const std::vector<std::string>& more) { return load(text, more); });
}

std::string refused_pick(const std::string& text, const std::vector<std::string>& picks) {
  try {
    picked(text, picks);
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

TEST(Pick, TakesTheNearestGridPointOnTheScaleOfItsAxis) {
  const std::string text =
      logistic("r = { from = 0, to = 1, points = 4 }\nK = { from = 1, to = 100, points = 3, scale = 'log' }",
               "x = [1, 5]");
  const Plan one = picked(text, {"r=0.4", "K=4", "initial_x=4"});
  EXPECT_EQ(one.point_count() * one.start_count(), 1);
  EXPECT_EQ(parameters_at(one, 0), parameters_at(load(text), 4));
  EXPECT_THAT(start_at(one, 0, 0), ElementsAre(5));
  EXPECT_THAT(names_of(picked(text, {"K=-3", "x=0"}).parameter_dimensions), ElementsAre("r"));
  EXPECT_THAT(values_of(picked(text, {"K=-3", "r=7"}), "K"), ElementsAre(1));
}

TEST(Pick, KeepsTheSamplesOfTheWholeSweep) {
  const std::string text = logistic("r = [1, 2]\nK = { from = 'r', to = 3 }", "x = { from = 0, to = 'K' }",
                                    "samples = 5\nparameter_samples = 7");
  const Plan whole = load(text);
  const Plan one = picked(text, {"sample=3", "point=4", "r=2"});
  EXPECT_EQ(one.point_count() * one.start_count(), 1);
  EXPECT_EQ(parameters_at(one, 0), parameters_at(whole, 11));
  EXPECT_EQ(start_at(one, 0, 0), start_at(whole, 11, 3));
  EXPECT_THAT(one.warnings, IsEmpty());
  EXPECT_THAT(refused_pick(text, {"point=4"}), HasSubstr("depend on `r`"));
  EXPECT_THAT(refused_pick(text, {"r=1", "point=7"}), HasSubstr("from 0 to 6"));
}

TEST(Pick, FindsTheNearestRowOfATable) {
  const std::string text = logistic("", "x = 1", "parameter_table = '''\nr,K\n1,20\n2,50\n3,10\n'''");
  EXPECT_EQ(values_of(picked(text, {"K=45"}), "r"), Numbers{2});
  EXPECT_EQ(values_of(picked(text, {"point=2"}), "K"), Numbers{10});
}

TEST(Pick, SaysWhatIsWrong) {
  const std::string text = logistic("r = [1, 2]\nK = 2");
  EXPECT_THAT(refused_pick(text, {"K=2"}), HasSubstr("--at K=2: `K` does not vary"));
  EXPECT_THAT(refused_pick(text, {"r"}), HasSubstr("not NAME=VALUE"));
  EXPECT_THAT(refused_pick(text, {"r=high"}), HasSubstr("finite number"));
}

}  // namespace
}  // namespace ecosweep::sweep
