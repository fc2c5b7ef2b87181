#include "driver/explain.hpp"

#include <cmath>
#include <map>

#include "analysis/figures/sweeping.hpp"
#include "cli/output/analysis_output.hpp"
#include "cli/sweep_argument.hpp"
#include "ecosweep/errors.hpp"

namespace ecosweep::cli {
namespace {

// The evidence of all of them is held in memory.
constexpr std::uint64_t kMostExplained = 65'536;

struct ExplainArguments {
  SweepArgument sweep;
  std::string engine = "simd";
  bool json = false;
};

std::vector<double> mean_state(const result::Attractor& attractor) {
  std::vector<double> means;
  for (const result::StateFigures& state : attractor.states) means.push_back(state.mean);
  return means;
}

Json numbers_json(const std::vector<result::Tested>& numbers) {
  Json list = Json::array();
  for (const result::Tested& number : numbers)
    list.push_back(
        {{"name", number.name}, {"value", number.value}, {"above", number.above}, {"below", number.below}});
  return list;
}

Json explanation_json(const model::Model& model, const driver::Explanation& explanation) {
  Json object = {{"parameters", Json::object()}, {"attractors", Json::array()}, {"starts", Json::array()}};
  for (std::size_t k = 0; k < model.parameters.size(); ++k)
    object["parameters"][model.parameters[k]] = explanation.parameters[k];
  for (const result::Attractor& attractor : explanation.attractors) {
    object["attractors"].push_back({{"outcome", name_of(attractor.outcome)},
                                    {"stable", attractor.stable},
                                    {"mean", by_state(model, mean_state(attractor))},
                                    {"period", attractor.period},
                                    {"exponent", attractor.exponent}});
  }
  for (const driver::ExplainedStart& start : explanation.starts) {
    const result::Evidence& evidence = start.evidence;
    Json tried = Json::array();
    for (const result::Attempt& attempt : evidence.tried) {
      tried.push_back({{"rule", result::name_of(attempt.rule)},
                       {"count", attempt.count},
                       {"time", attempt.time},
                       {"numbers", numbers_json(attempt.numbers)}});
    }
    object["starts"].push_back({{"start", start.index},
                                {"state", by_state(model, start.state)},
                                {"outcome", name_of(start.outcome)},
                                {"attractor", start.attractor < 0 ? Json() : Json(start.attractor)},
                                {"rule", result::name_of(evidence.rule)},
                                {"time", evidence.time},
                                {"steps", evidence.steps},
                                {"numbers", numbers_json(evidence.numbers)},
                                {"tried", std::move(tried)}});
  }
  return object;
}

void print_numbers(const std::vector<result::Tested>& numbers) {
  std::vector<std::vector<std::string>> rows;
  for (const result::Tested& number : numbers) {
    rows.push_back({fmt::format("    {}", number.name), fmt::format("{:.4g}", number.value)});
    if (!std::isnan(number.above)) rows.back().push_back(fmt::format("must be above {:.4g}", number.above));
    if (!std::isnan(number.below)) rows.back().push_back(fmt::format("must be below {:.4g}", number.below));
  }
  print_columns(rows);
}

std::string end_text(const model::Model& model, const result::Attractor& attractor) {
  std::string text = fmt::format("{}{}", attractor.stable ? "" : "unstable ", name_of(attractor.outcome));
  if (!std::isnan(attractor.period)) text += fmt::format(" of period {:.6g}", attractor.period);
  const std::vector<double> means = mean_state(attractor);
  if (std::ranges::any_of(means, [](double mean) { return std::isnan(mean); })) return text;
  return fmt::format("{} {} {}", text, attractor.outcome <= Outcome::equilibrium ? "at" : "with mean",
                     state_text(model, means));
}

void print_start(const model::Model& model, const driver::ExplainedStart& start) {
  const result::Evidence& evidence = start.evidence;
  fmt::print("\nStart {}, from {}: {}\n  {} at t = {:.6g}, after {} steps\n", start.index,
             state_text(model, start.state), name_of(start.outcome), result::name_of(evidence.rule),
             evidence.time, evidence.steps);
  print_numbers(evidence.numbers);
  if (result::gives_verdict(evidence.rule)) return;
  if (evidence.tried.empty())
    fmt::print("  No rule was tried: it met no equilibrium, and made no loop that repeats.\n");
  for (const result::Attempt& attempt : evidence.tried) {
    fmt::print("  tried {} {}, last at t = {:.6g}\n", result::name_of(attempt.rule),
               attempt.count == 1 ? "once" : fmt::format("{} times", attempt.count), attempt.time);
    print_numbers(attempt.numbers);
  }
}

void print_explanation(const model::Model& model, const driver::Explanation& explanation) {
  // With more starts than this, each end and rule is shown by its first.
  constexpr std::size_t kMostShown = 16;
  std::map<std::pair<std::int32_t, result::Rule>, std::vector<const driver::ExplainedStart*>> groups;
  for (const driver::ExplainedStart& start : explanation.starts)
    groups[{start.attractor, start.evidence.rule}].push_back(&start);
  std::vector<std::vector<std::string>> rows{{"starts", "rule", "end"}};
  for (const auto& [key, starts] : groups) {
    rows.push_back({std::to_string(starts.size()), std::string(result::name_of(key.second)),
                    key.first < 0
                        ? std::string(name_of(starts[0]->outcome))
                        : end_text(model, explanation.attractors[static_cast<std::size_t>(key.first)])});
  }
  print_columns(rows);
  if (explanation.starts.size() <= kMostShown) {
    for (const driver::ExplainedStart& start : explanation.starts) print_start(model, start);
    return;
  }
  fmt::print("\nThe first start of each row follows. --at picks another, and --json lists them all.\n");
  for (const auto& [key, starts] : groups) print_start(model, *starts[0]);
}

int explain_point(const ExplainArguments& arguments) {
  sweep::Plan whole;
  const sweep::Plan part = arguments.sweep.load(&whole);
  if (part.settings.until)
    throw InputError(
        "this sweep sets run.until, so no rule ends its trajectories. `ecosweep trace` shows them");
  analysis::require_one_point(part, "explain");
  if (part.start_count() > kMostExplained) {
    const sweep::Dimension& axis = part.start_dimensions.back();
    throw InputError(fmt::format(
        "`explain` takes up to {} starts, but this sweep has {}. Pick fewer, for example with --at {}={:.6g}",
        kMostExplained, part.start_count(), axis.name, axis.values.empty() ? 0 : axis.values[0]));
  }
  const driver::Explanation explanation = driver::explain(
      whole, part, arguments.engine == "odeint" ? solve::Engine::odeint : solve::Engine::simd);
  if (arguments.json) {
    print_json(explanation_json(whole.model, explanation));
  } else {
    print_explanation(whole.model, explanation);
  }
  return kDone;
}

}  // namespace

Command explain_command() {
  const auto arguments = std::make_shared<ExplainArguments>();
  return {.summary = "Tell how each start at one parameter point got its verdict",
          .options = arguments->sweep.options_with(
              {{"--engine", &arguments->engine, "The engine, as for `run`", "ENGINE", {"simd", "odeint"}},
               {"--json", &arguments->json, "Print one JSON object"}}),
          .run = [arguments] { return explain_point(*arguments); },
          .footer =
              "Pick the point with --at. For example:\n"
              "  ecosweep explain herd.h5 --at m=0.28 --at e=1"};
}

}  // namespace ecosweep::cli
