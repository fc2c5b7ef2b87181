#include "sweep/limits.hpp"
#include "sweep/support.hpp"

namespace ecosweep::sweep {
namespace {

std::string with_table(const std::string& table, const std::string& parameters = "") {
  return logistic(parameters, "x = 1", "parameter_table = '''\n" + table + "'''");
}

TEST(Table, EveryDialectGivesTheSameValues) {
  const Folder folder;
  const auto sweep = folder.write("sweep.toml", logistic("", "x = 1", "parameter_table = 'sets.csv'"));
  for (const char* table : {
           "r,K\n0.5,1200\n-2,3.25\n",
           "\xEF\xBB\xBFr,K\r\n0.5,1200\r\n-2,3.25",
           "r;K\n0,5;1200\n-2;3,25\n",
           "sep=;\nr;K;;\n0,5;1.200,0;;\n-2;3,25;;\n;;;\n",
           "r\tK\n.5\t1.2E+3\n−2\t+3.25\n",
           "r   K\n 0.5  1200\n -2   3.25 \n",
           "```csv\nr;K\n0,5;１２００\n-2;3.25\n```\n",
           "r|K\n0.5|1'200\n-2|3.25\n",
           "\"r\",\"K\"\n\"0,5\",\"1 200\"\n\"-2\",\"3,25\"\n",
           "r, K\n0.5, \"1,200\"\n-2 ,3.25\n",
           "R,k\n\n0.5,1200\n,\n\n-2,3.25\n",
           "Estimates of r, K\nfrom the spring survey\n\nr,K\n0.5,1200\n# a doubtful one\n-2,3.25\n",
           "\"\",\"site\",\"K\",\"r\"\n\"1\",\"Oak, \"\"old\"\"\nwood\",1200,0.5\n\"2\",Ash,3.25,-2\n",
           "r,K\n0.5,1200\nr,K\n-2,3.25\n",
       }) {
    folder.write("sets.csv", table);
    const Plan plan = load_file(sweep);
    EXPECT_EQ(values_of(plan, "r"), (Numbers{0.5, -2})) << table;
    EXPECT_EQ(values_of(plan, "K"), (Numbers{1200, 3.25})) << table;
  }
}

TEST(Table, ALoneColumnMayHaveDecimalCommas) {
  EXPECT_EQ(values_of(load(with_table("r\n0,5\n1,250\n", "K = 1")), "r"), (Numbers{0.5, 1.25}));
}

TEST(Table, RowsShareTheDimensionPointWithSampledParameters) {
  const Plan plan = load(with_table("r\n1\n2\n3\n", "K = { from = 'r', to = 4 }"));
  EXPECT_THAT(names_of(plan.parameter_dimensions), ElementsAre("point"));
  EXPECT_EQ(plan.point_count(), 3);
  EXPECT_EQ(plan.sampled_values.size(), 2);
  EXPECT_GT(values_of(plan, "K")[2], 3);
}

TEST(Table, ReplacesAModelsDefaultAndGivesWayToSet) {
  const std::string text =
      "model.name = 'herd_predator_prey_sqrt'\nrun.parameter_table = \"k,m\\n2,0.1\\n3,0.2\"";
  EXPECT_EQ(values_of(load(text), "K"), (Numbers{2, 3}));
  EXPECT_EQ(values_of(load(text, {"K=9"}), "K"), (Numbers{9, 9}));
}

TEST(Table, AColumnThatNamesNothingGetsAWarning) {
  EXPECT_THAT(load(with_table("site,r,K\nA,1,2\n")).warnings,
              ElementsAre(HasSubstr("`site` names no parameter")));
}

TEST(Table, AHeadingMayBeTheOtherCaseOfAState) {
  const Plan plan = load("model.equations = \"R' = r*R\"\ninitial.R = 1\nrun.parameter_table = \"R\\n2\"");
  EXPECT_EQ(values_of(plan, "r"), Numbers{2});
}

TEST(Table, MistakesAndDoubtsAreRefusedInPlace) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"1,2\n3,4\n", "9:1: the table has no header"},
      {"r,K\n", "9:1: the table has a header but no rows"},
      {"r,K\n1,2\n3\n", "11:1: this row has no value for `K`"},
      {"r,K\n,2\n", "10:1: this row has no value for `r`"},
      {"r,K\n0,5,2\n", "10:5: this row has 3 cells"},
      {"r,K\n1,NaN\n", "10:3: `NaN` is not a finite number"},
      {"r,K\n#N/A,1\n", "10:1: `#N/A` is not a finite number"},
      {"r,K\n1,1e999\n", "10:3: `1e999` is not a finite number"},
      {"r,K\n1,5%\n", "10:3: `5%` is not"},
      {"r;K\n1;1,234\n", "10:3: `1,234` is ambiguous"},
      {"r;K\n0,5;1.234\n", "10:5: `1.234` is ambiguous"},
      {"r;K\n0,5;0.5\n1;1,234\n", "11:3: `1,234` is ambiguous"},
      {"r,K,R\n1,2,3\n", "9:5: `r` is defined twice"},
      {"r,K,x\n1,2,3\n", "9:5: `x` is a state"}};
  for (const auto& [table, words] : cases) EXPECT_THAT(refusal(with_table(table)), HasSubstr(words)) << table;
  EXPECT_THAT(refusal(with_table("r,K\n1,2\n", "r = 1")), HasSubstr("`r` is defined twice"));
  EXPECT_THAT(refusal(with_rate("ab*AB", "[run]\nparameter_table = \"Ab,ab\\n1,2\"")),
              HasSubstr("`Ab` is ambiguous"));
  EXPECT_THAT(refusal(with_rate("alpha*b", "[run]\nparameter_table = \"alpah,b\\n1,2\"")),
              HasSubstr("Did you mean `alpha`?"));
}

TEST(Table, PastTheLimitIsRefused) {
  std::string table = "r,K\n";
  for (std::size_t i = 0; i <= kMaxTableValues / 2; ++i) table += "1,1\n";
  EXPECT_THAT(refusal(with_table(table)), HasSubstr("past the limit of 2000000 values"));
}

}  // namespace
}  // namespace ecosweep::sweep
