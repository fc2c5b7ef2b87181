#include <fmt/core.h>

#include "cli/command.hpp"
#include "cli/output/json.hpp"
#include "cli/output/summary_text.hpp"
#include "store/output.hpp"

namespace ecosweep::cli {
namespace {

struct InfoArguments {
  std::string result;
  bool json = false;
};

// The parameter dimensions and then the start dimensions.
std::vector<store::Extent> swept_dimensions(const store::ResultFile& file) {
  std::vector<store::Extent> extents = file.dimensions(file.has("outcome") ? "outcome" : "final_state");
  std::erase_if(extents, [](const store::Extent& extent) { return extent.name == "state"; });
  return extents;
}

struct SweepSize {
  std::uint64_t points = 1;
  std::uint64_t starts = 1;

  explicit SweepSize(const store::ResultFile& file) {
    for (const store::Extent& extent : swept_dimensions(file))
      (extent.name == "sample" || extent.name.starts_with("initial_") ? starts : points) *= extent.size;
  }
};

std::string dimension_text(const store::ResultFile& file, const store::Extent& extent) {
  if (!file.has(extent.name)) return counted(extent.size, extent.name == "point" ? "parameter set" : "start");
  const double first = file.read<double>(extent.name, 0, 1).front();
  if (extent.size == 1) return fmt::format("{:g}", first);
  return fmt::format("{} from {:g} to {:g}{}", counted(extent.size, "value"), first,
                     file.read<double>(extent.name, extent.size - 1, 1).front(),
                     file.attribute(extent.name, "scale") == "log" ? ", spaced by ratio" : "");
}

std::string result_text(const store::ResultFile& file) {
  const store::Identity& identity = file.identity();
  std::string text = file.title().empty() ? "" : file.title() + "\n";
  text +=
      fmt::format("Written by ecosweep {} with the {} engine\nStates:", identity.version, identity.engine);
  for (const std::string& state : file.states()) text += " " + state;
  const SweepSize size(file);
  text += fmt::format("\n{}\n", size_text(size.points, size.starts));
  for (const store::Extent& extent : swept_dimensions(file))
    text += fmt::format("  {:<19} {}\n", extent.name, dimension_text(file, extent));
  if (!file.complete()) {
    text += fmt::format("This is only shard {}/{}. `ecosweep merge` joins it with the others.\n",
                        identity.shard.index, identity.shard.count);
  }
  if (!file.has("outcome")) return text + "An ensemble (run.until): it holds final states, and no regimes.\n";
  const driver::Summary summary = driver::summarise(file);
  return text + shares_text(summary, OutcomeNames(file)) + doubts_text(summary);
}

std::string unfinished_text(const store::UnfinishedRun& run) {
  return fmt::format("{}: {} of {} done. {}\n", run.running ? "Unfinished, and running" : "Unfinished run",
                     percentage(run.trajectories_done, run.header.trajectories),
                     counted(run.header.trajectories, "trajectory"),
                     run.running ? "Wait for it to end." : "The command that began it will resume it.");
}

Json shares_json(const driver::OutcomeCounts& counts, const OutcomeNames& names) {
  Json shares = Json::object();
  for (std::size_t code = 0; code < counts.size(); ++code) {
    if (counts[code] > 0)
      shares[names(code)] = static_cast<double>(counts[code]) / static_cast<double>(total_of(counts));
  }
  return shares;
}

Json identity_json(const store::Identity& identity, bool complete) {
  Json object = {{"complete", complete}, {"ecosweep_version", identity.version}, {"engine", identity.engine}};
  if (identity.shard.count > 1)
    object["shard"] = {{"index", identity.shard.index}, {"count", identity.shard.count}};
  return object;
}

Json result_json(const store::ResultFile& file) {
  Json object = identity_json(file.identity(), file.complete());
  object["format_version"] = store::kFormatVersion;
  object["title"] = file.title();
  object["states"] = file.states();
  object["dimensions"] = Json::object();
  for (const store::Extent& extent : swept_dimensions(file)) object["dimensions"][extent.name] = extent.size;
  const SweepSize size(file);
  object["points"] = size.points;
  object["trajectories"] = size.points * size.starts;
  const driver::Summary summary = driver::summarise(file);
  object["regimes"] = shares_json(summary.regimes, OutcomeNames(file));
  object["outcomes"] = shares_json(summary.outcomes, OutcomeNames(file));
  return object;
}

int show_info(const InfoArguments& arguments) {
  const std::filesystem::path path = store::result_path(arguments.result);
  const std::optional<store::UnfinishedRun> run = store::find_unfinished_run(path);
  std::optional<store::ResultFile> file;
  if (!run || store::is_occupied(path)) file.emplace(path);

  if (!arguments.json) {
    if (file) fmt::print("{}{}", result_text(*file), run ? "A later run is to replace this result. " : "");
    if (run) fmt::print("{}", unfinished_text(*run));
    return kDone;
  }
  Json object = file ? result_json(*file) : identity_json(run->header.identity, false);
  if (run) {
    object["unfinished"] = {{"running", run->running},
                            {"done", run->trajectories_done},
                            {"trajectories", run->header.trajectories}};
  }
  print_json(object);
  return kDone;
}

}  // namespace

Command info_command() {
  const auto arguments = std::make_shared<InfoArguments>();
  return {.summary = "Summarise a result, or say how far an unfinished run has come",
          .options =
              {{.names = "RESULT", .target = &arguments->result, .help = "A result file", .required = true},
               {"--json", &arguments->json, "Print one JSON object"}},
          .run = [arguments] { return show_info(*arguments); }};
}

}  // namespace ecosweep::cli
