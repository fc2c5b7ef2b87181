#include "store/layout.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace ecosweep::store {
namespace {

// A reader's chunk cache holds 1 MiB unless told otherwise, and a core's own cache little more.
constexpr std::uint64_t kChunkBytes = 1 << 20;
// All variables of a slab of points are filled together, by one thread.
constexpr std::uint64_t kPointSlabBytes = 2 << 20;
constexpr std::uint64_t kBytesPerSlot = 19;
constexpr std::uint64_t kBytesPerSlotAndState = 33;

enum class Over : std::uint8_t { points, slots, trajectories };

struct FieldSpecification {
  const char* name;
  Type type;
  Over over;
  bool by_state;
  Coding coding;
  const char* long_name;
};

// Indexed by `Field`.
constexpr std::array<FieldSpecification, 22> kFields = {{
    {"regime", Type::int8, Over::points, false, Coding::outcome, "regime"},
    {"regime_outcomes", Type::int32, Over::points, false, Coding::outcome_bits, "stable outcomes"},
    {"regime_survivors", Type::int8, Over::points, true, Coding::survivors, "stable attractors survived on"},
    {"attractor_count", Type::int32, Over::points, false, Coding::plain, "number of stable attractors"},
    {"undecided_fraction", Type::float32, Over::points, false, Coding::plain,
     "share of starts with no verdict"},
    {"outcome", Type::int8, Over::trajectories, false, Coding::outcome, "outcome"},
    {"basin", Type::int32, Over::trajectories, false, Coding::plain, "attractor reached, counted from 0"},
    {"attractor_outcome", Type::int8, Over::slots, false, Coding::outcome, "kind of attractor"},
    {"attractor_stable", Type::int8, Over::slots, false, Coding::yes_or_no, "is stable"},
    {"attractor_continuum", Type::int8, Over::slots, false, Coding::yes_or_no, "is a continuum"},
    {"attractor_fraction", Type::float32, Over::slots, false, Coding::plain, "share of starts"},
    {"attractor_period", Type::float32, Over::slots, false, Coding::plain, "period"},
    {"attractor_exponent", Type::float32, Over::slots, false, Coding::plain, "leading Lyapunov exponent"},
    {"attractor_frequency", Type::float32, Over::slots, false, Coding::plain, "angular frequency of return"},
    {"attractor_survives", Type::int8, Over::slots, true, Coding::yes_or_no, "survives"},
    {"attractor_min", Type::float64, Over::slots, true, Coding::plain, "minimum"},
    {"attractor_mean", Type::float64, Over::slots, true, Coding::plain, "mean over time"},
    {"attractor_max", Type::float64, Over::slots, true, Coding::plain, "maximum"},
    {"attractor_state", Type::float64, Over::slots, true, Coding::plain, "a point on the attractor"},
    {"verdict_time", Type::float32, Over::trajectories, false, Coding::plain, "time of the verdict"},
    {"final_state", Type::float64, Over::trajectories, true, Coding::plain, "final state"},
    {"basin_rule", Type::int8, Over::trajectories, false, Coding::rule, "stopping rule"},
}};

bool is_stored(Field field, const sweep::Settings& settings) {
  if (field == Field::final_state) return settings.store_final_state;
  if (field == Field::basin_rule) return settings.store_rule;
  return !settings.until && (field != Field::verdict_time || settings.store_verdict_time);
}

Slabs cut(const sweep::Plan& plan, const std::vector<std::size_t>& dimensions, std::uint64_t most_cells) {
  const std::vector<const sweep::Dimension*> all = all_dimensions(plan);
  std::vector<std::uint64_t> sizes;
  sizes.reserve(dimensions.size());
  for (const std::size_t dimension : dimensions) sizes.push_back(all[dimension]->size);
  return {sizes, most_cells};
}

Variable sampled_variable(const sweep::Plan& plan, const sweep::SampledValue& value) {
  Variable variable;
  variable.name = value.name;
  variable.long_name = value.long_name;
  variable.logarithmic = value.logarithmic;
  variable.dimensions = value.dimensions;
  // One thread fills the same slab of every sampled value.
  const std::uint64_t together = std::clamp<std::uint64_t>(plan.sampled_values.size(), 2, 64);
  variable.slabs = cut(plan, value.dimensions, kChunkBytes / (sizeof(double) * together));
  return variable;
}

Variable field_variable(const sweep::Plan& plan, const FieldSpecification& field,
                        std::uint64_t most_attractors) {
  const std::uint64_t states = plan.model.states.size();
  Variable variable;
  variable.name = field.name;
  variable.long_name = field.long_name;
  variable.type = field.type;
  variable.coding = field.coding;
  variable.by_attractor = field.over == Over::slots;
  variable.state_count = field.by_state ? states : 0;
  const bool by_start = field.over == Over::trajectories;
  variable.dimensions.resize(plan.parameter_dimensions.size() +
                             (by_start ? plan.start_dimensions.size() : 0));
  std::iota(variable.dimensions.begin(), variable.dimensions.end(), 0);
  // `outcome` is cut as `basin` is, since they are filled together.
  const std::uint64_t trajectory_bytes = field.by_state ? states * sizeof(double) : sizeof(std::int32_t);
  const std::uint64_t point_bytes =
      std::max<std::uint64_t>(most_attractors, 1) * (kBytesPerSlot + kBytesPerSlotAndState * states);
  variable.slabs = cut(plan, variable.dimensions,
                       by_start ? kChunkBytes / trajectory_bytes : kPointSlabBytes / point_bytes);
  return variable;
}

}  // namespace

std::vector<std::uint64_t> Variable::chunk_shape() const {
  std::vector<std::uint64_t> shape = slabs.shape();
  if (by_attractor) shape.push_back(1);
  if (state_count > 0) shape.push_back(state_count);
  return shape;
}

std::vector<std::uint64_t> Variable::chunk_corner(std::uint64_t slab, std::uint64_t slot) const {
  std::vector<std::uint64_t> corner = slabs.corner(slab);
  if (by_attractor) corner.push_back(slot);
  if (state_count > 0) corner.push_back(0);
  return corner;
}

std::vector<const sweep::Dimension*> all_dimensions(const sweep::Plan& plan) {
  std::vector<const sweep::Dimension*> all;
  for (const auto* group : {&plan.parameter_dimensions, &plan.start_dimensions}) {
    for (const sweep::Dimension& dimension : *group) all.push_back(&dimension);
  }
  return all;
}

Layout::Layout(const sweep::Plan& plan, std::uint64_t most_attractors, bool complete)
    : slot_count_(plan.settings.until ? 0 : most_attractors + 1), indices_(kFields.size()) {
  for (const sweep::SampledValue& value : plan.sampled_values)
    variables_.push_back(sampled_variable(plan, value));
  for (std::size_t i = 0; i < kFields.size(); ++i) {
    if (!is_stored(static_cast<Field>(i), plan.settings)) continue;
    indices_[i] = variables_.size();
    variables_.push_back(field_variable(plan, kFields[i], most_attractors));
  }
  // The commonest value costs nothing: slot 0 in a whole result, and no verdict in a shard.
  if (!complete && has(Field::basin)) variables_[index_of(Field::basin)].blank = -1;
}

}  // namespace ecosweep::store
