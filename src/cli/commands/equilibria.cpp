#include "analysis/equilibria/equilibria.hpp"

#include <algorithm>

#include "cli/output/analysis_output.hpp"
#include "cli/sweep_argument.hpp"

namespace ecosweep::cli {
namespace {

struct EquilibriaArguments {
  SweepArgument sweep;
  bool json = false;
};

Json equilibria_json(const model::Model& model, const analysis::Equilibria& found) {
  Json list = Json::array();
  for (const analysis::Equilibrium& equilibrium : found.list) {
    Json eigenvalues = Json::array();
    for (const auto value : equilibrium.eigenvalues) eigenvalues.push_back({value.real(), value.imag()});
    list.push_back({{"state", by_state(model, equilibrium.state)},
                    {"stable", equilibrium.stable},
                    {"type", name_of(equilibrium.type)},
                    {"continuum", equilibrium.continuum > 0},
                    {"eigenvalues", eigenvalues},
                    {"characteristic", equilibrium.characteristic},
                    {"hurwitz", equilibrium.hurwitz}});
  }
  return {{"equilibria", list}, {"complete", found.complete}, {"notes", found.notes}};
}

std::string type_text(const analysis::Equilibrium& equilibrium) {
  std::string text(name_of(equilibrium.type));
  if (equilibrium.type >= analysis::EquilibriumType::centre)
    text += equilibrium.stable ? ", stable" : ", not stable";
  if (equilibrium.continuum == 1) text += ", on a curve of equilibria";
  if (equilibrium.continuum > 1)
    text += fmt::format(", on a {}-dimensional continuum", equilibrium.continuum);
  return text;
}

std::string eigenvalues_text(const std::vector<std::complex<double>>& eigenvalues) {
  std::string text;
  for (const auto value : eigenvalues) {
    if (value.imag() < 0) continue;
    text += fmt::format("{}{:.6g}", text.empty() ? "" : ", ", value.real());
    if (value.imag() > 0) text += fmt::format(" ± {:.6g}i", value.imag());
  }
  return text;
}

std::string polynomial_text(const std::vector<double>& coefficients) {
  const auto power = [](std::size_t exponent) {
    return exponent == 0 ? "" : exponent == 1 ? " z" : fmt::format(" z^{}", exponent);
  };
  std::string text = power(coefficients.size()).substr(1);
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    if (coefficients[k] == 0) continue;
    text += fmt::format(" {} {:.6g}{}", coefficients[k] < 0 ? '-' : '+', std::abs(coefficients[k]),
                        power(coefficients.size() - 1 - k));
  }
  return text;
}

void print_equilibria(const model::Model& model, const std::vector<analysis::Equilibrium>& list) {
  // A longer list shows its stable members only; with more states, the polynomial fills the screen.
  constexpr std::size_t kLongestList = 64;
  constexpr std::size_t kLongestPolynomial = 8;
  const auto stable = std::ranges::count_if(list, &analysis::Equilibrium::stable);
  fmt::print("{} {}, {} stable\n", list.size(), list.size() == 1 ? "equilibrium" : "equilibria", stable);
  const bool abridged = list.size() > kLongestList;
  if (abridged) fmt::print("Only the stable ones follow; --json lists them all.\n");
  for (std::size_t k = 0; k < list.size(); ++k) {
    const analysis::Equilibrium& equilibrium = list[k];
    if (abridged && !equilibrium.stable) continue;
    std::vector<std::vector<std::string>> rows{
        {fmt::format("{:>2}", k + 1), "state", state_text(model, equilibrium.state)},
        {"", "type", type_text(equilibrium)}};
    if (!equilibrium.eigenvalues.empty())
      rows.push_back({"", "eigenvalues", eigenvalues_text(equilibrium.eigenvalues)});
    if (!equilibrium.eigenvalues.empty() && model.states.size() <= kLongestPolynomial) {
      std::string minors;
      for (const double minor : equilibrium.hurwitz)
        minors += fmt::format("{}{:.6g}", minors.empty() ? "" : ", ", minor);
      rows.push_back({"", "polynomial", polynomial_text(equilibrium.characteristic)});
      rows.push_back({"", "Hurwitz", minors});
    }
    for (auto& row : rows) row[1] = fmt::format("{:11}", row[1]);
    fmt::print("\n");
    print_columns(rows);
  }
}

int list_equilibria(const EquilibriaArguments& arguments) {
  const sweep::Plan plan = arguments.sweep.load();
  const analysis::Equilibria found = analysis::find_equilibria(plan);
  if (arguments.json) {
    print_json(equilibria_json(plan.model, found));
  } else {
    print_equilibria(plan.model, found.list);
  }
  print_notes(found.notes);
  return kDone;
}

}  // namespace

Command equilibria_command() {
  const auto arguments = std::make_shared<EquilibriaArguments>();
  return {.summary = "List every equilibrium at one parameter point, with its stability",
          .options = arguments->sweep.options_with({{"--json", &arguments->json, "Print one JSON object"}}),
          .run = [arguments] { return list_equilibria(*arguments); },
          .footer =
              "Fix each swept parameter with --set. For example:\n"
              "  ecosweep equilibria sweeps/herd.toml --set m=0.7 --set e=1"};
}

}  // namespace ecosweep::cli
