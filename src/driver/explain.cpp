#include "driver/explain.hpp"

#include <algorithm>
#include <cmath>

#include "driver/schedule/tiling.hpp"

namespace ecosweep::driver {
namespace {

using ValuesAt = std::function<std::vector<double>(std::uint64_t)>;

// The indices of the whole that a part keeps. Each dimension is kept entire, or fixed where the values that
// vary along it are those of `picked`.
std::vector<std::uint64_t> kept_indices(const std::vector<sweep::Dimension>& whole,
                                        const std::vector<sweep::Dimension>& part, const ValuesAt& values_at,
                                        const std::vector<double>& picked) {
  std::uint64_t stride = 1;
  for (const sweep::Dimension& dimension : whole) stride *= dimension.size;
  std::vector<std::uint64_t> kept{0};
  for (const sweep::Dimension& dimension : whole) {
    stride /= dimension.size;
    std::vector<std::uint64_t> places;
    if (std::ranges::count(part, dimension.name, &sweep::Dimension::name) > 0) {
      for (std::uint64_t k = 0; k < dimension.size; ++k) places.push_back(k);
    } else {
      std::size_t most = 0;
      for (std::uint64_t k = 0; k < dimension.size && most < picked.size(); ++k) {
        const std::vector<double> values = values_at(kept[0] + k * stride);
        std::size_t equal = 0;
        for (std::size_t i = 0; i < picked.size(); ++i) equal += values[i] == picked[i] ? 1 : 0;
        if (k == 0 || equal > most) places = {k};
        most = std::max(most, equal);
      }
    }
    std::vector<std::uint64_t> longer;
    for (const std::uint64_t index : kept) {
      for (const std::uint64_t k : places) longer.push_back(index + k * stride);
    }
    kept = std::move(longer);
  }
  return kept;
}

struct PlanReader {
  explicit PlanReader(const sweep::Plan& of) : model(of.model), cursor(of.make_cursor()) {}

  [[nodiscard]] std::vector<double> parameters(std::uint64_t point) const {
    std::vector<double> values(model.parameters.size());
    cursor->parameters(point, values);
    return values;
  }
  [[nodiscard]] std::vector<double> start(std::uint64_t index, const std::vector<double>& at) const {
    std::vector<double> state(model.states.size());
    cursor->start(index, at, state);
    return state;
  }

  const model::Model& model;
  std::unique_ptr<sweep::Cursor> cursor;
};

// Leaves the attractors that the starts reach, in the order of a result.
void keep_reached(Explanation& explanation) {
  std::vector<result::Attractor> reached;
  for (ExplainedStart& start : explanation.starts) {
    if (start.attractor < 0) continue;
    result::Attractor one = explanation.attractors[static_cast<std::size_t>(start.attractor)];
    one.starts = 1;
    start.attractor = result::absorb(reached, std::move(one));
  }
  const std::vector<std::int32_t> order = result::order_attractors(reached);
  for (ExplainedStart& start : explanation.starts) {
    if (start.attractor >= 0) start.attractor = order[static_cast<std::size_t>(start.attractor)];
  }
  explanation.attractors = std::move(reached);
}

}  // namespace

Explanation explain(const sweep::Plan& whole, const sweep::Plan& part, solve::Engine engine) {
  const PlanReader all(whole);
  const PlanReader picked(part);
  const std::uint64_t point = kept_indices(
      whole.parameter_dimensions, part.parameter_dimensions,
      [&](std::uint64_t index) { return all.parameters(index); }, picked.parameters(0))[0];
  Explanation explanation{all.parameters(point), {}, {}};
  const ValuesAt start_at = [&](std::uint64_t index) { return all.start(index, explanation.parameters); };
  const std::vector<std::uint64_t> starts = kept_indices(whole.start_dimensions, part.start_dimensions,
                                                         start_at, picked.start(0, picked.parameters(0)));

  const Tiling tiling(whole);
  const solve::Solver solver(whole, {.engine = engine, .evidence = true});
  result::TileResult solved;
  store::Range held{0, 0};
  std::int32_t first_attractor = 0;
  for (const std::uint64_t index : starts) {
    const std::uint64_t trajectory = point * whole.start_count() + index;
    if (trajectory >= held.end()) {
      const std::uint64_t tile = tiling.tiles_holding({trajectory, 1}).first;
      held = tiling.trajectories(tile);
      solved = solver.solve(tiling.tile(tile)).value_or(result::TileResult{});
      first_attractor = static_cast<std::int32_t>(explanation.attractors.size());
      for (const result::Attractor& attractor : solved.attractors[point - solved.tile.first_point])
        explanation.attractors.push_back(attractor);
    }
    const std::uint64_t k = trajectory - held.first;
    explanation.starts.push_back({index, start_at(index), solved.outcome[k],
                                  solved.basin[k] < 0 ? -1 : first_attractor + solved.basin[k],
                                  std::move(solved.evidence[k])});
  }
  keep_reached(explanation);
  return explanation;
}

}  // namespace ecosweep::driver
