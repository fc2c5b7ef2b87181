#include "driver/synthetic_run.hpp"

#include <fmt/core.h>

#include <cmath>

#include "store/journal/bytes.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::driver {

sweep::Plan synthetic_plan(std::uint64_t rows, std::uint64_t columns, std::uint64_t samples,
                           const std::string& run) {
  const auto axis = [](std::uint64_t size) {
    return size == 1 ? "1" : fmt::format("{{ from = 1, to = 2, points = {} }}", size);
  };
  return sweep::load_text(fmt::format(R"(
[model]
equations = """
x' = a - x
y' = b - y
"""
[parameters]
a = {}
b = {}
[initial]
x = {{ from = 0, to = "b" }}
y = {{ from = 1, to = 2 }}
[run]
samples = {}
{})",
                                      axis(rows), axis(columns), samples, run));
}

int synthetic_end(std::uint64_t point, std::uint64_t start) {
  if (point % 3 == 1) return 0;
  // Runs of starts, so that the tiles of one point meet their attractors in different orders.
  return start % 23 == 22 ? 3 : static_cast<int>((point + start / 300 + start % 2) % 3);
}

result::Attractor synthetic_attractor(std::uint64_t point, int end) {
  const double level = std::sqrt(static_cast<double>(point + 2));
  result::Attractor attractor;
  attractor.outcome =
      std::array{Outcome::partial_extinction, Outcome::limit_cycle, Outcome::extinction}.at(end);
  attractor.stable = end < 2;
  attractor.exponent = -level;
  const result::StateFigures lost = {0, 0, 0, 0, 0, false, false};
  const result::StateFigures kept = {level - 1, level, level + 1, level + 0.5, 1e-6, true, false};
  attractor.states = {end < 2 ? kept : lost, end == 1 ? kept : lost};
  if (end == 1) attractor.period = 2 * level;
  return attractor;
}

double synthetic_final_state(std::uint64_t trajectory, std::size_t state) {
  return std::sin(static_cast<double>(2 * trajectory + state) * 1e3);
}

result::TileResult solve_synthetic(const sweep::Plan& plan, const result::Tile& tile) {
  result::TileResult result;
  result.tile = tile;
  for (std::uint64_t point = tile.first_point; point < tile.first_point + tile.point_count; ++point) {
    std::vector<result::Attractor> attractors;
    const std::size_t first_row = result.basin.size();
    for (std::uint64_t start = tile.first_start; start < tile.first_start + tile.start_count; ++start) {
      const std::uint64_t trajectory = point * plan.start_count() + start;
      if (plan.settings.store_verdict_time) result.verdict_time.push_back(static_cast<float>(trajectory));
      if (plan.settings.store_rule)
        result.rule.push_back(static_cast<result::Rule>(trajectory % result::kRuleNames.size()));
      for (std::size_t state = 0; state < 2 && plan.settings.store_final_state; ++state)
        result.final_state.push_back(synthetic_final_state(trajectory, state));
      if (plan.settings.until) continue;
      const int end = synthetic_end(point, start);
      if (end == 3) {
        result.outcome.push_back(Outcome::undecided);
        result.basin.push_back(-1);
        ++result.tally.troubles[0];
        continue;
      }
      result::Attractor found = synthetic_attractor(point, end);
      found.starts = 1;
      found.first_start = start;
      result.outcome.push_back(found.outcome);
      result.basin.push_back(result::absorb(attractors, found));
    }
    if (plan.settings.until) continue;
    const std::vector<std::int32_t> ordered = result::order_attractors(attractors);
    for (std::int32_t& slot : std::span(result.basin).subspan(first_row))
      slot = slot < 0 ? slot : ordered[slot];
    result.attractors.push_back(attractors);
  }
  return result;
}

RunReport run_synthetic(const sweep::Plan& plan, const RunOptions& options,
                        const std::function<void()>& before_tile) {
  const auto solve = [&](const result::Tile& tile, const std::atomic<bool>*) {
    if (before_tile) before_tile();
    return solve_synthetic(plan, tile);
  };
  return run(plan, options, [&] { return TileSolver{solve, "synthetic"}; });
}

RunOptions options_for(const std::filesystem::path& output, int threads) {
  RunOptions options;
  options.output = output;
  options.threads = threads;
  return options;
}

std::map<std::string, std::string> fingerprints(const std::filesystem::path& result) {
  const store::ResultFile file(result);
  std::map<std::string, std::string> prints;
  for (const std::string& variable : file.variables()) {
    const std::vector<double> values = file.read<double>(variable);
    prints[variable] =
        fmt::format("{} {:08x}", values.size(), store::checksum(store::bytes_of<double>(values)));
  }
  return prints;
}

}  // namespace ecosweep::driver
