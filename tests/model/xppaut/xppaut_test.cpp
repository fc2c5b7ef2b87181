#include "model/xppaut/xppaut.hpp"

#include "model/parsing.hpp"

namespace ecosweep::model {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Imported {
  explicit Imported(const std::string& text)
      : file(import_xppaut(text::make_source("file", text))), equations(file.equations, definitions()) {
    inputs.resize(equations.model().input_count());
    for (std::size_t i = 0; i < file.parameters.size(); ++i)
      inputs[equations.model().parameter_input(i)] = value(file.parameters[i]);
    for (std::size_t i = 0; i < file.starts.size(); ++i)
      inputs[Model::state_input(i)] = value(file.starts[i]);
  }

  [[nodiscard]] std::vector<Definition> definitions() const {
    std::vector<Definition> names;
    names.reserve(file.parameters.size());
    for (const XppautValue& parameter : file.parameters) names.push_back({parameter.name, parameter.place});
    return names;
  }

  double value(const XppautValue& given) {
    if (!given.formula) return given.value;
    const Id id = equations.expression(*given.formula, Uses::parameters);
    return Evaluator(equations.model().graph, {&id, 1})(inputs)[0];
  }

  [[nodiscard]] std::vector<double> rates() const { return rates_at(equations.model(), inputs); }

  XppautModel file;
  Equations equations;
  std::vector<double> inputs;  ///< The time 0, the starts and the parameters.
};

// The values are those that XPPAUT 6.11 gives.
TEST(Xppaut, FormulasFollowXppautsPrecedence) {
  for (const auto& [formula, value] :
       std::vector<std::pair<std::string, double>>{{"a^b^2", 64},
                                                   {"-a**2", -4},
                                                   {"a+b>a", 3},
                                                   {"a*b>a", 2},
                                                   {"b>a^2", 1},
                                                   {"a^2>b", 1},
                                                   {"-a<b", -1},
                                                   {"a<b&b<a", 0},
                                                   {"0&a+b", 3},
                                                   {"a|0+b", 4},
                                                   {"a+0|b", 1},
                                                   {"not(a)+b", 3},
                                                   {"not(a)>b", 1},
                                                   {"a-(b-a)", 1},
                                                   {"b/(a*b)", 0.5},
                                                   {"(-a)^2", 4},
                                                   {"heav(a-2)", 1},
                                                   {"heav(-a)*b", 0},
                                                   {"flr(-b/a)", -2},
                                                   {"mod(-b,a)", 1},
                                                   {"erfc(0)*a", 2},
                                                   {"LN(Exp(a))", 2},
                                                   {"1 0*a", 20},
                                                   {"a*if(a==2)then(b)else(0)^2", 18},
                                                   {"sum(1,b)of(i'^2)", 14},
                                                   {"sum(b,a)of(1)", 0},
                                                   {"shift(a,1)", 3}}) {
    EXPECT_DOUBLE_EQ(Imported("par a=2,b=3\nx'=" + formula).rates()[0], value) << formula;
  }
}

TEST(Xppaut, EveryKindOfDeclarationIsRead) {
  const Imported model(R"(" A note {a=5}
# A comment
% So is this
p Gain = 2, i=.5 spare
NUM big=-1e1,
!Twice=2*GAIN
dPrey/dt = twice*prey - \
    eat(Y)  # the argument hides a state
y' = lost
EAT(PREY)=prey*i
lost = big*y
aux lost=lost
i prey=3
y(0)=-4
set other {gain=7}
bdry y-1
@ TOTAL=50, meth=cvode xp=y
d
z'=1)");
  EXPECT_EQ(model.file.equations.text(),
            "Prey' = Twice*Prey - EAT(y)\ny' = lost\nEAT(PREY) = PREY*i\nlost = big*y\n");
  EXPECT_THAT(model.inputs, ElementsAre(0, 3, -4, 2, 0.5, 0, -10, 4));
  EXPECT_THAT(model.rates(), ElementsAre(14, 40));
  EXPECT_EQ(model.file.total, 50);
  EXPECT_THAT(model.file.warnings, testing::IsEmpty());
}

TEST(Xppaut, ArraysAreWrittenOut) {
  const Imported model(R"(par k[1..2]=[j*10], w[j]=1
u0'=0
%[1..2]
u[j]'=u[j-1]-[j+1]
v[j]'=k[j]*u[2]
%
u[1..2](0)=k1+[j]
init v[2..1]=[j])");
  EXPECT_EQ(model.file.equations.text(), "u0' = 0\nu1' = u0 - 2\nv1' = k1*u2\nu2' = u1 - 3\nv2' = k2*u2\n");
  EXPECT_THAT(model.inputs, ElementsAre(0, 0, 11, 1, 12, 2, 10, 1, 20, 1));
  EXPECT_EQ(model.file.total, 20);
}

TEST(Xppaut, AParameterThatCountsTermsIsFixed) {
  const Imported model("par n=2,c=1\nu[0..2]'=c*sum(0,n-1)of(shift(u0,i'+1))\ninit u[0..2]=[j]");
  EXPECT_THAT(model.rates(), ElementsAre(3, 3, 3));
  EXPECT_THAT(model.equations.model().parameters, ElementsAre("c"));
}

TEST(Xppaut, OptionsThatChangeTheModelAreKept) {
  const Imported model("Phase'=t*or\npar or=2\n@ t0=5,fold=phase,tor_per=6.2832");
  EXPECT_THAT(model.rates(), ElementsAre(10));
  EXPECT_THAT(model.file.angles, ElementsAre("Phase"));
}

TEST(Xppaut, SurprisingReadingsAreFollowedWithAWarning) {
  const Imported model("par a=1/3\nx'=a\nx(0)=a\nfrom a paper\n# \\alpha\ny'=1\nderived by hand\nz'=1");
  EXPECT_THAT(model.inputs, ElementsAre(0, 0, 1));
  EXPECT_THAT(model.file.warnings,
              testing::UnorderedElementsAre(HasSubstr("`a` is 1"), HasSubstr("`x` is 0"), HasSubstr("skips"),
                                            HasSubstr("backslash"), HasSubstr("for `done`")));
}

TEST(Xppaut, AComparisonThatBindsTooTightlyGetsAWarning) {
  EXPECT_THAT(Imported("x'=if(t<1+2)then(1)else(0)").file.warnings, ElementsAre(HasSubstr("file:1:10")));
  EXPECT_THAT(Imported("x'=(t<1&x>2)*(t<(1+2))+1").file.warnings, testing::IsEmpty());
}

TEST(Xppaut, WhatIsNotAnOrdinaryEquationIsRefusedByNameAndLine) {
  for (const Mistake& mistake : std::vector<Mistake>{{"y'=delay(x,1)", "2:4", "a delay"},
                                                     {"y'=x + \\\n ran(1)", "3:2", "noise"},
                                                     {"wiener w", "2:1", "noise"},
                                                     {"markov z 2\n{0} {1}\n{1} {0}", "2:1", "Markov"},
                                                     {"y(t+1)=y", "2:1", "a map"},
                                                     {"@ dt=1, METH=Discrete", "2:9", "a map"},
                                                     {"global 1 x-1 {x=0}", "2:1", "`global`"},
                                                     {"table f data.tab", "2:1", "`table`"},
                                                     {"y(t)=int{exp(-t)#x}", "2:6", "Volterra"},
                                                     {"0=y-x", "2:1", "algebraic"},
                                                     {"special k=conv(even,3,1,w,x)", "2:1", "`special`"},
                                                     {"#include more.ode", "2:1", "`#include`"},
                                                     {"@ fold=x,tor_per=1", "2:10", "2*pi"},
                                                     {"@ dt=-1", "2:3", "backwards"}})
    mistake.expect_in(refusal_of([&] { Imported("x'=1\n" + mistake.text); }));
}

TEST(Xppaut, MistakesPointIntoTheFile) {
  for (const Mistake& mistake :
       std::vector<Mistake>{{"par rate=1\ny[1..2]' = [j] * rat", "3:18", "`rate`"},
                            {"y'=(1+x", "2:8", "`)`"},
                            {"y'=2x", "2:5", "`*`"},
                            {"par X=1", "2:5", "file:1:1"},
                            {"par T=1", "2:5", "the time"},
                            {"init y=1", "2:6", "no differential equation"},
                            {"y'=x[j]", "2:5", "no such index"},
                            {"y'=x*x*x*max(1)", "2:4", "2 arguments"},
                            {"a=b\nb=a", "3:3", "circular"},
                            {"y'=shift(x,5)", "2:10", "nothing is declared"},
                            {"y'=sum(0,x)of(1)", "2:10", "before the run"},
                            {"y'=" + repeated("(", 2000), "2", "nested"},
                            {"y[0..2000000000]=" + repeated("1", 99), "2:1", "too large"}})
    mistake.expect_in(refusal_of([&] { Imported("x'=1\n" + mistake.text); }));
}

TEST(Xppaut, APopulationIsAStateThatCannotGoNegative) {
  const Equations equations = equations_of(R"(
    follows' = drained - follows
    grows' = grows*(1 - given)
    fed' = grows + inflow - fed
    forced' = sin(t) - forced
    drained' = 1 - 1e-6*grows
    given' = -given
    gate' = (1 - gate)/(1 + exp(-given))
    share' = share*grows/(share + grows)
  )",
                                           {"inflow"});
  const std::vector<bool> candidates{true, true, true, true, true, false, true, true};
  using Sets = std::vector<std::vector<double>>;
  EXPECT_THAT(find_populations(equations.model(), candidates, Sets{{0}, {1}}),
              ElementsAre(false, true, true, false, false, false, true, true));
  EXPECT_FALSE(find_populations(equations.model(), candidates, Sets{{1}, {-1}})[2]);
}

}  // namespace
}  // namespace ecosweep::model
