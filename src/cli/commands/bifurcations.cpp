#include "analysis/continuation/bifurcations.hpp"

#include <algorithm>

#include "analysis/equations.hpp"
#include "analysis/figures/sweeping.hpp"
#include "cli/output/analysis_output.hpp"
#include "cli/output/picture.hpp"
#include "cli/sweep_argument.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::cli {
namespace {

struct BifurcationsArguments {
  SweepArgument sweep;
  bool json = false;
  std::string output;
  std::vector<std::string> states;
  bool logarithmic = false;
};

Json diagram_json(const model::Model& model, const std::string& axis, const analysis::Diagram& diagram) {
  Json points = Json::array();
  for (const analysis::Bifurcation& point : diagram.bifurcations) {
    Json entry = {{"type", name_of(point.type)},
                  {"parameter", {{axis, point.parameter}}},
                  {"state", by_state(model, point.state)},
                  {"changes_stability", point.changes_stability}};
    if (point.type == analysis::BifurcationType::hopf) {
      entry["frequency"] = point.frequency;
      entry["lyapunov_coefficient"] = point.lyapunov_coefficient;
      entry["criticality"] = name_of(point.criticality);
    }
    points.push_back(std::move(entry));
  }
  Json branches = Json::array();
  for (const analysis::Branch& branch : diagram.branches) {
    branches.push_back({{"stability", name_of(branch.stability)},
                        {"parameter", Json::object({{axis, branch.parameter}})},
                        {"state", by_state(model, branch.states)}});
  }
  return {{"bifurcations", std::move(points)},
          {"branches", std::move(branches)},
          {"complete", diagram.complete},
          {"notes", diagram.notes}};
}

void print_bifurcations(const model::Model& model, const sweep::Dimension& axis,
                        const std::vector<analysis::Bifurcation>& points) {
  constexpr std::size_t kLongestTable = 64;
  fmt::print("{} bifurcation{} for {} from {:.6g} to {:.6g}\n", points.size(), points.size() == 1 ? "" : "s",
             axis.long_name, std::ranges::min(axis.values), std::ranges::max(axis.values));
  if (points.empty()) return;
  const bool abridged = points.size() > kLongestTable;
  if (abridged) fmt::print("Only those of stable equilibria follow; --json lists them all.\n");
  std::vector<std::vector<std::string>> rows{{axis.long_name, "type", "branch", "state"}};
  for (const analysis::Bifurcation& point : points) {
    if (abridged && !point.changes_stability) continue;
    rows.push_back({fmt::format("{:.9g}", point.parameter), std::string(name_of(point.type)),
                    point.changes_stability ? "stable" : "unstable", state_text(model, point.state)});
    if (point.type != analysis::BifurcationType::hopf) continue;
    rows.push_back({"", "", "",
                    fmt::format("{}: first Lyapunov coefficient {:.6g}, frequency {:.7g}",
                                name_of(point.criticality), point.lyapunov_coefficient, point.frequency)});
  }
  fmt::print("\n");
  print_columns(rows);
}

Json diagram_request(const sweep::Plan& plan, const sweep::Dimension& axis, const analysis::Diagram& diagram,
                     const std::vector<std::size_t>& shown, bool logarithmic) {
  Json request = diagram_json(plan.model, axis.long_name, diagram);
  request["title"] = plan.title;
  request["sweep"] = plan.text;
  request["axis"] = {{"name", axis.long_name},
                     {"logarithmic", axis.logarithmic},
                     {"limits", {std::ranges::min(axis.values), std::ranges::max(axis.values)}}};
  for (const std::size_t i : shown) {
    const model::State& state = plan.model.states[i];
    request["sides"].push_back({{"name", state.name},
                                {"logarithmic", logarithmic && state.kind == model::StateKind::population},
                                {"angle", state.kind == model::StateKind::angle}});
  }
  request["oscillations"] = Json::array();
  for (const analysis::Oscillation& oscillation : analysis::find_oscillations(plan)) {
    request["oscillations"].push_back({{"outcome", name_of(oscillation.outcome)},
                                       {"parameter", oscillation.parameter},
                                       {"min", by_state(plan.model, oscillation.min)},
                                       {"max", by_state(plan.model, oscillation.max)}});
  }
  return request;
}

int list_bifurcations(const BifurcationsArguments& arguments) {
  constexpr std::size_t kMostPanels = 12;
  if (!arguments.output.empty()) {
    check_picture_path(arguments.output);
  } else if (arguments.logarithmic || !arguments.states.empty()) {
    throw InputError("--state and --log shape the picture; ask for one with -o diagram.png");
  }
  const sweep::Plan plan = arguments.sweep.load();
  const sweep::Dimension& axis = analysis::require_one_axis(plan);
  std::vector<std::size_t> shown = chosen_states(plan.model, arguments.states);
  const analysis::Diagram diagram = analysis::find_bifurcations(plan);
  if (arguments.json) {
    print_json(diagram_json(plan.model, axis.long_name, diagram));
  } else {
    print_bifurcations(plan.model, axis, diagram.bifurcations);
  }
  print_notes(diagram.notes);
  if (arguments.output.empty()) return kDone;
  if (shown.size() > kMostPanels && arguments.states.empty()) {
    shown.resize(kMostPanels);
    print_notes(
        {fmt::format("The picture shows the first {} states; choose others with --state.", kMostPanels)});
  }
  save_picture("diagram", diagram_request(plan, axis, diagram, shown, arguments.logarithmic),
               arguments.output, arguments.json);
  return kDone;
}

}  // namespace

Command bifurcations_command() {
  const auto arguments = std::make_shared<BifurcationsArguments>();
  return {.summary = "Follow the equilibria along one parameter axis and list their bifurcations",
          .options = arguments->sweep.options_with(
              {{"--json", &arguments->json, "Print one JSON object, with the branches"},
               {"-o,--output", &arguments->output, "Also draw the diagram, as .png, .svg or .pdf", "PICTURE"},
               {"--state", &arguments->states, "Draw only this state; may be repeated", "NAME"},
               {"--log", &arguments->logarithmic, "Draw populations on a log scale"}}),
          .run = [arguments] { return list_bifurcations(*arguments); },
          .footer =
              "Fix every other swept parameter with --set. For example:\n"
              "  ecosweep bifurcations sweeps/herd.toml --set e=1 -o diagram.png"};
}

}  // namespace ecosweep::cli
