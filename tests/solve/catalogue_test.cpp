// Every model of the catalogue against closed forms, published figures and independent integrations.
#include "model/catalogue.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <numbers>
#include <sstream>

#include "solve/solved_sweep.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::solve {
namespace {

using enum Outcome;

struct KnownEnd {
  Outcome outcome;
  std::vector<double> mean = {};
  double period = 0;
};

struct KnownFact {
  std::string model;
  std::string changes;         ///< Arguments of --set, parted by blanks.
  std::vector<KnownEnd> ends;  ///< All the stable ones.
};

void PrintTo(const KnownFact& fact, std::ostream* out) { *out << fact.model << ' ' << fact.changes; }

std::vector<KnownFact> facts_of_one_species() {
  const std::string spell = "initial.x=10 duration=";
  return {
      {"malthus", "", {{unbounded}}},
      {"malthus", "m=0.4", {{extinction}}},
      {"malthus", "m=0.3", {{coexistence}}},
      {"malthus_seasonal", "", {{extinction}}},
      {"malthus_seasonal", "r_mean=0.05", {{unbounded}}},
      {"malthus_seasonal", "r_mean=0", {{neutral_cycle, {}, 12}}},
      {"logistic", "", {{coexistence, {10}}}},
      {"allee", "", {{extinction}, {coexistence, {10}}}},
      {"schaefer", "", {{coexistence, {5}}}},
      {"schaefer", "E=1", {{extinction}}},
      {"allee_harvest", "", {{extinction}, {coexistence, {6 + std::sqrt(12)}}}},
      {"allee_harvest", "E=0.81", {{extinction}}},
      {"allee_harvest", spell + "1.48", {{coexistence, {6 + std::sqrt(12)}}}},
      {"allee_harvest", spell + "1.49", {{extinction}}},
      {"weak_allee_harvest", "", {{extinction}, {coexistence, {5 + std::sqrt(12.5)}}}},
      {"weak_allee_harvest", "E=1.01", {{extinction}}},
      {"budworm", "", {{coexistence}, {coexistence}}},
      {"budworm", "y=4.74", {{coexistence}}},
      {"budworm", "y=12.62", {{coexistence}, {coexistence}}},
      {"budworm", "y=12.63", {{coexistence}}},
      {"budworm_birds", "", {{limit_cycle, {2}, 85.35}}},
      {"budworm_birds", "x_c=6", {{coexistence, {6, 2 * 36.25 / 6}}}},
      {"budworm_birds", "x_c=11", {{partial_extinction, {10, 0}}}},
      {"sis", "", {{coexistence, {400, 600}}}},
      {"sis", "duration=300", {{coexistence, {400, 600}}}},
      {"sis", "duration=300 run.extinction_threshold=0.5", {{partial_extinction, {1000, 0}}}},
      {"sis", "p=0.7", {{partial_extinction, {300, 0}}}},
      {"sis_reduced", "", {{coexistence, {600}}}},
      {"sis_reduced", "beta=0.0004", {{extinction}}},
  };
}

std::vector<KnownFact> facts_of_communities() {
  return {
      {"lotka_volterra", "", {{neutral_cycle, {20, 10}}}},
      {"lotka_volterra",
       "initial.N=20.1 initial.P=10",
       {{neutral_cycle, {}, 2 * std::numbers::pi / std::sqrt(0.4)}}},
      {"lotka_volterra_fishing", "", {{neutral_cycle, {30, 8}}}},
      {"lotka_volterra_fishing", "lambda=1.1", {{extinction}}},
      {"lotka_volterra_logistic", "", {{coexistence, {4, 0.6}}}},
      {"lotka_volterra_logistic", "m=0.6", {{partial_extinction, {10, 0}}}},
      {"mutualism", "", {{coexistence, {7.25 / 0.09775, 4.725 / 0.09775}}}},
      {"mutualism", "alpha=0.1", {{unbounded}}},
      {"competition", "", {{partial_extinction, {50, 0}}, {partial_extinction, {0, 45}}}},
      {"competition", "e=0.1", {{partial_extinction, {0, 45}}}},
      {"competition", "alpha=0.01", {{coexistence, {27.5 / 0.775, 22.5 / 0.775}}}},
      {"food_chain", "", {{coexistence, {2.6, 1, 1.5}}}},
  };
}

std::vector<KnownFact> facts_of_herds() {
  const std::string few = "initial.p=1 initial.f=0.01 m=";
  const double p = 2.368722;  // The root of p^3 - 3.5 p - 5.
  const double q = 0.946976;  // The larger root of q^3 - 22/21 q + 1/7.
  const double rho = 3 / 3.74;
  return {
      {"herd_symbiosis", "", {{coexistence, {p, 1 + p / 2}}}},
      {"herd_symbiosis_sqrt", "", {{coexistence, {p * p, 1 + p / 2}}}},
      {"herd_obligate_mutualism", "", {{partial_extinction, {1, 0}}, {unbounded}}},
      {"herd_obligate_mutualism", "m=0.9", {{unbounded}}},
      {"herd_obligate_mutualism_sqrt", "", {{partial_extinction, {1, 0}}, {unbounded}}},
      {"herd_competition", "", {{partial_extinction, {0, 1}}, {coexistence, {q, 1 - q / 3}}}},
      {"herd_competition", "m=2", {{partial_extinction, {0, 1}}, {partial_extinction, {1, 0}}}},
      {"herd_competition_sqrt", "", {{partial_extinction, {0, 1}}, {coexistence, {q * q, 1 - q / 3}}}},
      {"herd_predator_prey", "", {{extinction}, {limit_cycle, {2 / 3.74}}}},
      {"herd_predator_prey", few + "4", {{partial_extinction, {1, 0}}}},
      {"herd_predator_prey", few + "3", {{coexistence, {rho, rho * (1 - rho * rho)}}}},
      {"herd_predator_prey", few + "1.98", {{limit_cycle}}},
      {"herd_predator_prey", few + "1.97", {{extinction}}},
      {"herd_predator_prey_sqrt", "", {{extinction}, {limit_cycle}}},
      {"herd_predator_prey_sqrt", "m=3", {{extinction}, {coexistence, {rho * rho, rho * (1 - rho * rho)}}}},
  };
}

std::vector<KnownFact> facts_of_ecoepidemics() {
  const std::string hopf =
      "alpha=1 b=1 beta=0.2 r=0.3 mu=4 K=100 initial.P=0.3 initial.S=2.5 initial.U=0.1 m=";
  const double alone = 2 * 5000 * 1.5 / (0.81 * 5000 + 3);
  return {
      {"ecoepidemic_harmless", "", {{coexistence, {2.318094, 2.060528, 1.609788}}}},
      {"ecoepidemic_harmless", "m=0.2", {{partial_extinction, {0, 12000.0 / 5763, 0.8 * 12000 / 5763}}}},
      {"ecoepidemic_harmless_sqrt",
       "",
       {{coexistence, {46.0 / 55, 10.0 / 11}}, {partial_extinction, {1.72, 1.4, 0}}}},
      {"ecoepidemic_avoided", "", {{partial_extinction, {0, alone, 0.6 * alone}}}},
      {"ecoepidemic_avoided", "m=0.58", {{coexistence, {(2 * (1 - 2.0 / 5000) - 1.08) / 0.29, 2, 1.2}}}},
      {"ecoepidemic_avoided_sqrt", "", {{partial_extinction, {0, alone, 0.36 * alone * alone}}}},
      {"ecoepidemic_toxic", "", {{coexistence, {6.410459, 4.799342, 1.672369}}}},
      {"ecoepidemic_toxic", hopf + "2.5", {{coexistence}}},
      {"ecoepidemic_toxic", hopf + "2.47", {{limit_cycle}}},
      {"ecoepidemic_toxic_sqrt", "", {{coexistence, {6.410459, 4.799342, 1.672369 * 1.672369}}}},
  };
}

std::vector<KnownFact> facts_of_spiders() {
  const std::string near = " initial.x1=0.4 initial.x2=3 initial.x3=0.5";
  return {
      {"woods_spiders", "", {{coexistence, {0.1, 0.9}}}},
      {"woods_spiders", "a=1.2", {{partial_extinction, {1, 0}}}},
      {"vineyard_spiders", "", {{unbounded}}},
      {"vineyard_spiders", "b=0.6", {{unbounded}}},
      {"agroecosystem", "", {{coexistence, {0.67913, 0.64174, 0.28348}}, {unbounded}}},
      {"agroecosystem", "a=0.2 b=1.18 c=0.2 r=1.2 H=7" + near, {{coexistence, {0.45538, 3.26774, 0.71188}}}},
      {"agroecosystem", "a=0.1 b=1.18 c=0.4 r=1", {{partial_extinction, {0.25, 1.875, 0}}}},
      {"agroecosystem", "a=0.1 b=1.18 c=0.2 r=1 H=7" + near, {{coexistence, {0.39615, 3.01925, 0.12542}}}},
      {"agroecosystem", "a=1 c=2 r=3", {{partial_extinction, {0.5, 0.75, 0}}, {unbounded}}},
      {"agroecosystem",
       "a=0.2 b=1.18 c=0.24 r=1 H=7",
       {{coexistence, {0.17882, 3.42159, 1.07495}}, {unbounded}}},
      {"agroecosystem", "a=0.2 b=1.18 c=0.25 r=1 H=7" + near, {{unbounded}}},
  };
}

std::vector<KnownFact> facts_of_normal_forms() {
  const double turn = 2 * std::numbers::pi;
  return {
      {"linear_plane", "", {{equilibrium, {0, 0}}}},
      {"linear_plane", "trace=0", {{neutral_cycle, {}, turn}}},
      {"linear_plane", "det=-1", {{unbounded}}},
      {"transcritical_form", "", {{equilibrium, {0.5, 0}}, {unbounded}}},
      {"transcritical_form", "mu=-0.5", {{equilibrium, {0, 0}}, {unbounded}}},
      {"hopf_form", "", {{limit_cycle, {}, turn}}},
      {"hopf_form", "mu=0", {{equilibrium}}},
      {"hopf_subcritical_form", "", {{equilibrium, {0, 0}}, {unbounded}}},
      {"hopf_subcritical_form", "mu=0", {{unbounded}}},
      {"cubic_focus", "", {{equilibrium}}},
  };
}

std::vector<KnownFact> known_facts() {
  std::vector<KnownFact> all;
  for (const auto& family : {facts_of_one_species(), facts_of_communities(), facts_of_herds(),
                             facts_of_ecoepidemics(), facts_of_spiders(), facts_of_normal_forms()})
    all.insert(all.end(), family.begin(), family.end());
  return all;
}

bool is_known_end(const result::Attractor& found, const KnownEnd& known) {
  const auto near = [](double a, double b) { return std::abs(a - b) <= 1e-3 * std::abs(b) + 1e-9; };
  return found.stable && found.outcome == known.outcome &&
         (known.period == 0 || near(found.period, known.period)) &&
         std::equal(known.mean.begin(), known.mean.end(), found.states.begin(),
                    [&](double mean, const result::StateFigures& state) { return near(state.mean, mean); });
}

std::string describe_ends(std::span<const result::Attractor> attractors) {
  std::ostringstream text;
  for (const result::Attractor& found : attractors) {
    text << (found.stable ? "\nstable " : "\nunstable ") << name_of(found.outcome) << " from " << found.starts
         << " starts, period " << found.period << ", mean";
    for (const result::StateFigures& state : found.states) text << ' ' << state.mean;
  }
  return text.str();
}

class CatalogueModel : public testing::TestWithParam<KnownFact> {};

TEST_P(CatalogueModel, EndsAsKnown) {
  std::istringstream words(GetParam().changes);
  const std::vector<std::string> changes(std::istream_iterator<std::string>(words), {});
  const SolvedSweep solved(sweep::load_text("model.name = '" + GetParam().model + "'", changes));
  const std::vector<result::Attractor>& found = solved.result.attractors.at(0);
  SCOPED_TRACE(describe_ends(found));
  EXPECT_EQ(solved.without_verdict(0), 0);
  EXPECT_EQ(std::ranges::count(found, true, &result::Attractor::stable), GetParam().ends.size());
  for (const KnownEnd& known : GetParam().ends) {
    EXPECT_TRUE(
        std::ranges::any_of(found, [&](const result::Attractor& end) { return is_known_end(end, known); }))
        << name_of(known.outcome) << ' ' << testing::PrintToString(known.mean);
  }
}

INSTANTIATE_TEST_SUITE_P(Catalogue, CatalogueModel, testing::ValuesIn(known_facts()));

// A new model needs no C++, so this is all that is asked of one with no facts above.
TEST(Catalogue, EveryModelIsASweepFileThatReachesVerdicts) {
  for (const model::CatalogueEntry& entry : model::catalogue()) {
    const SolvedSweep solved(sweep::load_text(entry.text));
    EXPECT_EQ(solved.plan.title, entry.title());
    EXPECT_THAT(std::string(entry.text), testing::HasSubstr("# Source: "));
    EXPECT_THAT(solved.plan.warnings, testing::IsEmpty());
    EXPECT_EQ(solved.without_verdict(0), 0) << entry.name;
  }
}

}  // namespace
}  // namespace ecosweep::solve
