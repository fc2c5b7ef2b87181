#include "cli/output/summary_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <sstream>

#include "cli/terminal/progress_bar.hpp"
#include "result/outcome.hpp"
#include "store/disk.hpp"

namespace ecosweep::cli {
namespace {

using driver::code_of;
using result::Trouble;

std::string share_table(const driver::OutcomeCounts& counts, const OutcomeNames& names,
                        const std::string& noun) {
  std::vector<std::size_t> codes(counts.size());
  std::iota(codes.begin(), codes.end(), 0);
  std::erase_if(codes, [&](std::size_t code) { return counts[code] == 0; });
  std::ranges::stable_sort(codes, [&](std::size_t a, std::size_t b) { return counts[a] > counts[b]; });
  std::string table;
  for (const std::size_t code : codes) {
    table += fmt::format("  {:<19} {:>7}  {}\n", names(code), percentage(counts[code], total_of(counts)),
                         counted(counts[code], noun));
  }
  return table;
}

std::string reason_and_mend(Trouble trouble, const sweep::Settings& settings) {
  switch (trouble) {
    case Trouble::max_steps:
      return fmt::format("the budget of steps ran out. Raise it: --set run.max_steps={}",
                         10 * settings.max_steps);
    case Trouble::max_time:
      return fmt::format("the budget of time ran out. Raise it: --set run.max_time={:g}",
                         10 * settings.max_time);
    case Trouble::not_a_number:
      return "a rate was not a number. Look for 0/0, or the root or logarithm of a negative number; "
             "`ecosweep trace` shows where";
    case Trouble::step_collapsed:
      return "the step shrank to nothing. Look for a rate that is infinite or jumps; a looser run.tolerance "
             "may help";
    case Trouble::bad_start:
      return "a start or a parameter was not a valid number. Check the expressions in [initial] and "
             "[parameters] "
             "over their whole ranges";
  }
  return {};
}

std::string share_of_trajectories(std::uint64_t count, std::uint64_t total) {
  return fmt::format("{} ({})", counted(count, "trajectory"), percentage(count, total));
}

std::string no_verdict_text(const driver::Summary& summary) {
  const std::uint64_t undecided = summary.outcomes[code_of(Outcome::undecided)];
  const std::uint64_t failed = summary.outcomes[code_of(Outcome::failed)];
  if (undecided + failed == 0) return {};
  const char* kind = failed == 0 ? "undecided" : undecided == 0 ? "failed" : "undecided or failed";
  return fmt::format("Caution: {} ended {}.\n",
                     share_of_trajectories(undecided + failed, total_of(summary.outcomes)), kind);
}

std::string lone_attractor_text(const driver::Summary& summary) {
  if (summary.points_with_lone_attractor == 0) return {};
  return fmt::format(
      "Caution: at {} ({}) only one start reached some stable attractor.\n"
      "  Basins that small are easily missed. Raise run.samples, or the points of a grid of starts.\n",
      counted(summary.points_with_lone_attractor, "parameter point"),
      percentage(summary.points_with_lone_attractor, total_of(summary.regimes)));
}

}  // namespace

std::string counted(std::uint64_t count, const std::string& noun) {
  std::string digits = std::to_string(count);
  for (std::size_t end = digits.size(); end > 3;) digits.insert(end -= 3, ",");
  if (count == 1) return digits + " " + noun;
  return digits + " " + (noun.ends_with('y') ? noun.substr(0, noun.size() - 1) + "ies" : noun + "s");
}

std::string percentage(std::uint64_t part, std::uint64_t whole) {
  const double percent = whole == 0 ? 0 : 100 * static_cast<double>(part) / static_cast<double>(whole);
  if (part > 0 && percent < 0.05) return "<0.1%";
  if (part < whole && percent >= 99.95) return ">99.9%";
  return fmt::format("{:.1f}%", percent);
}

OutcomeNames::OutcomeNames() : names_(result::kOutcomeNames.begin(), result::kOutcomeNames.end()) {}

OutcomeNames::OutcomeNames(const store::ResultFile& file) {
  if (!file.has("outcome")) return;
  std::istringstream meanings(file.attribute("outcome", "flag_meanings").value_or(""));
  for (std::string name; meanings >> name;) names_.push_back(name);
}

std::string OutcomeNames::operator()(std::size_t code) const {
  return code < names_.size() ? names_[code] : fmt::format("code_{}", code);
}

std::uint64_t total_of(const driver::OutcomeCounts& counts) {
  return std::reduce(counts.begin(), counts.end());
}

std::string size_text(std::uint64_t points, std::uint64_t starts) {
  return fmt::format("{} × {} = {}", counted(points, "parameter point"), counted(starts, "start"),
                     counted(points * starts, "trajectory"));
}

std::string shares_text(const driver::Summary& summary, const OutcomeNames& names) {
  const std::uint64_t points = total_of(summary.regimes);
  if (total_of(summary.outcomes) == 0) return {};
  if (points > 1) return "Regimes:\n" + share_table(summary.regimes, names, "point");
  const auto regime =
      static_cast<std::size_t>(std::ranges::max_element(summary.regimes) - summary.regimes.begin());
  return (points == 1 ? fmt::format("Regime: {}\n", names(regime)) : "") + "Outcomes:\n" +
         share_table(summary.outcomes, names, "start");
}

std::string doubts_text(const driver::Summary& summary) {
  return no_verdict_text(summary) + lone_attractor_text(summary);
}

std::string doubts_text(const sweep::Plan& plan, const driver::RunReport& report) {
  const auto& troubles = report.tally.troubles;
  const std::uint64_t troubled = std::reduce(troubles.begin(), troubles.end());
  std::string text = no_verdict_text(report.summary);
  if (troubled > 0 && plan.settings.until) {
    text += fmt::format("Caution: {} did not reach run.until.\n",
                        share_of_trajectories(troubled, report.progress.total));
  }
  if (troubled > 0) {
    const auto commonest = static_cast<Trouble>(std::ranges::max_element(troubles) - troubles.begin());
    text += fmt::format("  Most often {}.\n", reason_and_mend(commonest, plan.settings));
  }
  text += lone_attractor_text(report.summary);
  if (report.tally.held > 0) {
    text += fmt::format(
        "Note: on {} a population was held at zero against a negative rate.\n"
        "  If a state may be negative, list it under `real` in [model].\n",
        share_of_trajectories(report.tally.held, report.progress.total));
  }
  return text;
}

std::string report_text(const sweep::Plan& plan, const driver::RunReport& report,
                        const driver::RunOptions& options) {
  std::string text = plan.title.empty() ? "" : plan.title + "\n";
  text += size_text(plan.point_count(), plan.start_count());
  if (plan.settings.until) text += fmt::format(", to t = {:g}", *plan.settings.until);
  if (options.shard.count > 1) {
    text += fmt::format("\nShard {}/{}: {}", options.shard.index, options.shard.count,
                        counted(report.progress.total, "trajectory"));
  }
  if (report.progress.seconds > 0) {
    text += fmt::format(", {} in {}", report.progress.resumed > 0 ? "the rest solved" : "solved",
                        describe_duration(report.progress.seconds));
  }
  std::error_code ignored;
  return fmt::format(
      "{}\n{}{}Result: {} ({})\n", text, shares_text(report.summary, OutcomeNames()),
      doubts_text(plan, report), options.output.string(),
      store::describe_bytes(static_cast<double>(std::filesystem::file_size(options.output, ignored))));
}

}  // namespace ecosweep::cli
