#include <omp.h>

#include <cmath>

#include "cli/commands/check_timing.hpp"
#include "cli/output/summary_text.hpp"
#include "cli/sweep_argument.hpp"
#include "cli/terminal/progress_bar.hpp"
#include "model/graph/print.hpp"
#include "model/switches.hpp"
#include "store/disk.hpp"

namespace ecosweep::cli {
namespace {

// A long list of values is cut, so that the rest stays on the screen.
std::string abridged(const std::string& text) {
  constexpr std::size_t kLongestList = 100;
  if (text.size() <= kLongestList || !text.starts_with('[')) return text;
  return text.substr(0, text.rfind(',', kLongestList)) + ", ...]";
}

void print_equations(const model::Model& model) {
  fmt::print("Equations\n");
  for (const model::State& state : model.states)
    fmt::print("  {}' = {}\n", state.name, model::print(model, state.rate));
}

void print_values(const sweep::Plan& plan) {
  const model::Model& model = plan.model;
  if (!model.parameters.empty()) fmt::print("\nParameters\n");
  for (std::size_t i = 0; i < model.parameters.size(); ++i) {
    const bool derived = plan.fixed_parameters[i] && plan.parameter_texts[i].starts_with('"');
    fmt::print("  {} = {}{}\n", model.parameters[i], abridged(plan.parameter_texts[i]),
               derived ? fmt::format(" = {:g}", *plan.fixed_parameters[i]) : "");
  }
  fmt::print("\nStates and their starts\n");
  for (std::size_t i = 0; i < model.states.size(); ++i) {
    const model::State& state = model.states[i];
    std::string kind = state.kind == model::StateKind::population ? "population"
                       : state.kind == model::StateKind::real     ? "real"
                                                                  : "angle";
    if (state.extinction_threshold)
      kind += ", extinct below " + model::print(model, *state.extinction_threshold);
    fmt::print("  {} = {}  ({})\n", state.name, abridged(plan.start_texts[i]), kind);
  }
}

void print_time(const sweep::Plan& plan) {
  model::Model model = plan.model;
  std::string lines;
  for (const model::Switch& moment : model::find_time_use(model).switches) {
    const std::string line =
        fmt::format("  a switch at t = {}{}\n", model::print(model, moment.time),
                    moment.period ? ", and every " + model::print(model, *moment.period) : "");
    if (lines.find(line) == std::string::npos) lines += line;
  }
  if (model.forcing_period)
    lines += fmt::format("  forcing with period {}\n", model::print(model, *model.forcing_period));
  if (model.forcing_ends)
    lines += fmt::format("  forcing ends at t = {}\n", model::print(model, *model.forcing_ends));
  if (plan.settings.until)
    lines += fmt::format("  integrated until t = {}, and not classified\n", *plan.settings.until);
  if (!lines.empty()) fmt::print("\nTime\n{}", lines);
}

void print_size(const sweep::Plan& plan) {
  fmt::print("\nSize\n  {}\n", size_text(plan.point_count(), plan.start_count()));
  std::string sizes;
  for (const auto* dimensions : {&plan.parameter_dimensions, &plan.start_dimensions})
    for (const sweep::Dimension& dimension : *dimensions)
      sizes += fmt::format("{}{} ({})", sizes.empty() ? "" : ", ", dimension.name, dimension.size);
  if (!sizes.empty()) fmt::print("  dimensions: {}\n", sizes);
}

void print_estimates(const sweep::Plan& plan) {
  store::require_within_disk_limit(plan);
  const store::DiskEstimate disk = store::estimate_disk(plan);
  fmt::print("\nEstimates\n  disk: about {}, and {} while it runs\n", store::describe_bytes(disk.result),
             store::describe_bytes(disk.peak));
  std::fflush(stdout);
  const Timing timing = time_sample(plan);
  const auto threads = std::min<std::uint64_t>(omp_get_max_threads(), timing.tiles);
  const double seconds = timing.compile_seconds + timing.seconds / static_cast<double>(threads);
  fmt::print("  time: {} {} on {}\n",
             timing.is_lower_bound ? "perhaps much more than"
             : seconds < 1         ? "under"
                                   : "about",
             describe_duration(std::max(seconds, 1.0)), counted(threads, "thread"));
  if (timing.without_verdict > 0)
    fmt::print("  undecided or failed: {} of the {} tried\n",
               percentage(timing.without_verdict, timing.sampled), counted(timing.sampled, "trajectory"));
}

}  // namespace

Command check_command() {
  const auto argument = std::make_shared<SweepArgument>();
  return {.summary = "Validate a sweep; print the model, the size, and estimates of time and disk",
          .options = argument->options_with(),
          .run = [argument] {
            const sweep::Plan plan = argument->load();
            warn_of_structure(plan);
            if (!plan.title.empty()) fmt::print("{}\n\n", plan.title);
            print_equations(plan.model);
            print_values(plan);
            print_time(plan);
            print_size(plan);
            print_estimates(plan);
            return kDone;
          }};
}

}  // namespace ecosweep::cli
