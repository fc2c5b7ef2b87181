#include "integrate/trajectory/trace.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>
#include <numbers>

#include "analysis/equations.hpp"
#include "analysis/figures/portrait.hpp"
#include "analysis/figures/sweeping.hpp"
#include "cli/output/analysis_output.hpp"
#include "cli/output/picture.hpp"
#include "cli/sweep_argument.hpp"
#include "ecosweep/errors.hpp"
#include "text/text.hpp"

namespace ecosweep::cli {
namespace {

// Each has a thousand rows or more, and all are held in memory.
constexpr std::uint64_t kMostTraces = 4096;

struct TraceArguments {
  SweepArgument sweep;
  std::string output;
  bool phase = false;
  bool logarithmic = false;
  std::vector<std::string> states;
};

void check_trace_output(const TraceArguments& arguments) {
  if (is_picture(arguments.output)) return check_picture_path(arguments.output);
  const std::filesystem::path path = arguments.output;
  if (!path.empty() && text::caseless_name(path.extension().string()) != ".csv")
    throw InputError(fmt::format("-o {}: the name must end in .csv, .png, .svg or .pdf", arguments.output));
  if (arguments.phase || arguments.logarithmic)
    throw InputError("--phase and --log shape a picture; ask for one with -o trace.png");
  std::error_code ignored;
  if (path.has_parent_path() && !std::filesystem::is_directory(path.parent_path(), ignored))
    throw InputError(
        fmt::format("-o {}: there is no folder {}", arguments.output, path.parent_path().string()));
}

void require_few_starts(const sweep::Plan& plan) {
  if (plan.start_count() <= kMostTraces) return;
  std::string flags;
  for (const sweep::Dimension& dimension : plan.start_dimensions) {
    flags += dimension.values.empty() ? " --set run.samples=8"
                                      : fmt::format(" --set 'initial.{}=[{:.6g}, {:.6g}]'",
                                                    dimension.long_name, dimension.values[dimension.size / 4],
                                                    dimension.values[dimension.size * 3 / 4]);
  }
  throw InputError(
      fmt::format("`trace` takes up to {} starts, but this sweep has {}. Use fewer, for example with{}",
                  kMostTraces, plan.start_count(), flags));
}

// A population too small for a double is written from its logarithm, so that it is not taken for extinct.
std::string cell_text(double value, double logarithm) {
  constexpr double kDeepestExponent = -1e9;  // Beyond it the mantissa has no digits left.
  if (std::isnormal(value) || !std::isfinite(logarithm) || logarithm > 0)
    return fmt::format("{:.10g}", value);
  const double decimal = std::max(logarithm * std::numbers::log10e, kDeepestExponent);
  return fmt::format("{:.6g}e{:.0f}", std::pow(10, decimal - std::floor(decimal)), std::floor(decimal));
}

std::string trace_table(const model::Model& model, const std::vector<std::size_t>& shown,
                        const std::vector<integrate::Trace>& traces) {
  std::string table = "start,t";
  for (const std::size_t i : shown) table += "," + model.states[i].name;
  for (std::size_t start = 0; start < traces.size(); ++start) {
    const integrate::Trace& trace = traces[start];
    for (std::size_t k = 0; k < trace.times.size(); ++k) {
      table += fmt::format("\n{},{}", start, trace.times[k]);
      const std::size_t row = k * model.states.size();
      for (const std::size_t i : shown)
        table += "," + cell_text(trace.states[row + i], trace.logarithms[row + i]);
    }
  }
  return table + "\n";
}

// Writes by rename, so that a failure leaves an earlier table whole.
void save_table(const std::string& path, const std::string& table) {
  const std::string partial = path + ".partial";
  std::ofstream file(partial, std::ios::binary);
  file << table;
  file.close();
  if (file && std::rename(partial.c_str(), path.c_str()) == 0) return;
  const std::string reason = std::strerror(errno);
  std::remove(partial.c_str());
  throw RunError(fmt::format("cannot write {}: {}", path, reason));
}

void note_short_traces(const std::vector<integrate::Trace>& traces) {
  constexpr std::size_t kMostNotes = 3;
  std::vector<std::string> notes;
  for (std::size_t start = 0; start < traces.size(); ++start) {
    if (!traces[start].cut_short.empty())
      notes.push_back(fmt::format("Start {} ends early: {}.", start, traces[start].cut_short));
  }
  if (notes.size() > kMostNotes + 1) {
    notes[kMostNotes] = fmt::format("{} more starts end early.", notes.size() - kMostNotes);
    notes.resize(kMostNotes + 1);
  }
  print_notes(notes);
}

Json trace_request(const sweep::Plan& plan, const TraceArguments& arguments,
                   const std::vector<std::size_t>& shown, const std::vector<integrate::Trace>& traces) {
  const bool has_field = arguments.phase && !analysis::is_forced(plan);
  const auto equilibria =
      has_field ? analysis::find_equilibria(plan).list : std::vector<analysis::Equilibrium>{};
  Json request = {{"title", plan.title}, {"times", Json::array()}, {"equilibria", Json::array()}};
  request["sweep"] = plan.text;
  for (const integrate::Trace& trace : traces) request["times"].push_back(trace.times);
  std::vector<analysis::Side> sides;
  for (const std::size_t i : shown) {
    const auto side =
        sides.emplace_back(analysis::frame_state(plan, i, arguments.logarithmic, traces, equilibria));
    Json positions = Json::array();
    for (const integrate::Trace& trace : traces) positions.push_back(side.positions(trace));
    request["sides"].push_back({{"name", plan.model.states[i].name},
                                {"logarithmic", side.logarithmic},
                                {"angle", plan.model.states[i].kind == model::StateKind::angle},
                                {"limits", {side.lowest, side.highest}},
                                {"traces", std::move(positions)}});
  }
  for (const analysis::Equilibrium& equilibrium : equilibria) {
    std::vector<double> position;
    for (const analysis::Side& side : sides) position.push_back(side.position(equilibrium.state[side.state]));
    request["equilibria"].push_back(
        {{"position", position}, {"type", name_of(equilibrium.type)}, {"stable", equilibrium.stable}});
  }
  if (has_field && sides.size() == plan.model.states.size() && sides.size() <= 2) {
    const analysis::Field field = analysis::direction_field(plan, sides);
    request["field"] = {{"positions", field.positions}, {"speeds", field.speeds}};
  }
  return request;
}

int trace_starts(const TraceArguments& arguments) {
  constexpr std::size_t kMostSides = 3;
  check_trace_output(arguments);
  const sweep::Plan plan = arguments.sweep.load();
  analysis::require_one_point(plan, "trace");
  require_few_starts(plan);
  std::vector<std::size_t> shown = chosen_states(plan.model, arguments.states);
  if (arguments.phase) {
    if (arguments.states.empty()) shown.resize(std::min(shown.size(), kMostSides));
    if (shown.size() > kMostSides || (shown.size() == 1 && plan.model.states.size() > 1))
      throw InputError("a phase portrait shows two or three states; give --state that many times");
    if (shown.size() == 1 && analysis::is_forced(plan))
      throw InputError("a rate that goes on depending on t has no phase line; leave out --phase");
  }
  const std::vector<integrate::Trace> traces = integrate::trace(plan, analysis::trace_horizon(plan));
  note_short_traces(traces);
  if (is_picture(arguments.output)) {
    save_picture(arguments.phase ? "portrait" : "series", trace_request(plan, arguments, shown, traces),
                 arguments.output);
  } else if (arguments.output.empty()) {
    fmt::print("{}", trace_table(plan.model, shown, traces));
  } else {
    save_table(arguments.output, trace_table(plan.model, shown, traces));
    fmt::print("Table: {}\n", arguments.output);
  }
  return kDone;
}

}  // namespace

Command trace_command() {
  const auto arguments = std::make_shared<TraceArguments>();
  return {.summary = "Write or draw the trajectories from the starts at one parameter point",
          .options = arguments->sweep.options_with(
              {{"-o,--output", &arguments->output,
                "A .csv table, or a .png, .svg or .pdf picture; by default, print the table", "FILE"},
               {"--phase", &arguments->phase, "Draw a phase portrait, not time series"},
               {"--state", &arguments->states, "Show only this state; may be repeated", "NAME"},
               {"--log", &arguments->logarithmic, "Draw populations on a log scale"}}),
          .run = [arguments] { return trace_starts(*arguments); },
          .footer =
              "It runs until most starts have settled, or to --set run.until=TIME. For example:\n"
              "  ecosweep trace sweeps/herd.toml --set m=0.28 --set e=1 --phase -o portrait.png"};
}

}  // namespace ecosweep::cli
