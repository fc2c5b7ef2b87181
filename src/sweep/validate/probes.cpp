#include "sweep/validate/probes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "sweep/grid/sobol.hpp"

namespace ecosweep::sweep {

std::vector<std::uint64_t> spread_indices(const std::vector<Dimension>& dimensions, std::size_t most) {
  std::uint64_t count = 1;
  for (const Dimension& dimension : dimensions) count *= dimension.size;
  std::vector<std::uint64_t> indices(std::min<std::uint64_t>(count, most));
  std::iota(indices.begin(), indices.end(), 0);
  if (count <= most) return indices;
  const ScrambledSobol sobol(dimensions.size(), 0, 0);
  const std::size_t corners = std::min(most / 2, std::size_t{1} << dimensions.size());
  for (std::size_t i = 0; i < most; ++i) {
    indices[i] = 0;
    for (std::size_t d = 0; d < dimensions.size(); ++d) {
      const std::uint64_t size = dimensions[d].size;
      const auto inside =
          static_cast<std::uint64_t>(sobol(static_cast<std::uint32_t>(i), d) * static_cast<double>(size));
      indices[i] = indices[i] * size + (i < corners ? (i >> d & 1) * (size - 1) : std::min(inside, size - 1));
    }
  }
  return indices;
}

void for_each_probe(const Plan& plan, std::size_t most,
                    const std::function<void(std::span<const double>)>& visit) {
  // Points get the larger share, as derived parameters and settings depend on them alone.
  constexpr std::uint64_t kLeastStarts = 4;
  const auto points = spread_indices(
      plan.parameter_dimensions, std::max<std::size_t>(most / std::min(plan.start_count(), kLeastStarts), 1));
  const auto starts = spread_indices(plan.start_dimensions, most / points.size());
  const auto cursor = plan.make_cursor();
  std::vector<double> inputs(plan.model.input_count());
  const auto state = std::span(inputs).subspan(model::Model::state_input(0), plan.model.states.size());
  const auto parameters = std::span(inputs).subspan(plan.model.parameter_input(0));
  for (const std::uint64_t point : points) {
    cursor->parameters(point, parameters);
    for (const std::uint64_t start : starts) {
      cursor->start(start, parameters, state);
      visit(inputs);
    }
  }
}

std::size_t affordable_probes(std::size_t cost, std::size_t most) {
  constexpr std::size_t kOperations = 4'000'000;
  return std::clamp<std::size_t>(kOperations / (cost + 1), 2, most);
}

std::string where_inputs(const Plan& plan, std::span<const std::size_t> wanted,
                         std::span<const double> inputs) {
  constexpr std::size_t kLongest = 200;
  const std::size_t first_parameter = plan.model.parameter_input(0);
  std::string text;
  for (const std::size_t input : wanted) {
    const bool is_parameter = input >= first_parameter;
    if (text.size() > kLongest || (is_parameter && plan.fixed_parameters[input - first_parameter])) continue;
    text += fmt::format(
        "{} {} = {:g}", text.empty() ? " where" : ",",
        is_parameter ? plan.model.parameters[input - first_parameter] : plan.model.states[input - 1].name,
        inputs[input]);
  }
  return text;
}

}  // namespace ecosweep::sweep
