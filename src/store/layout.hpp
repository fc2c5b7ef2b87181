// The dimensions, variables and chunks of a result file.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "store/slabs.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::store {

enum class Type : std::uint8_t { int8, int32, float32, float64 };

constexpr std::size_t width_of(Type type) { return type == Type::int8 ? 1 : type == Type::float64 ? 8 : 4; }

/// What the whole numbers of a variable stand for.
enum class Coding : std::uint8_t { plain, outcome, outcome_bits, survivors, yes_or_no, rule };

/// The variables that come from the solver, in the order of the file.
enum class Field : std::uint8_t {
  regime,
  regime_outcomes,
  regime_survivors,
  attractor_count,
  undecided_fraction,
  outcome,
  basin,
  attractor_outcome,
  attractor_stable,
  attractor_continuum,
  attractor_fraction,
  attractor_period,
  attractor_exponent,
  attractor_frequency,
  attractor_survives,
  attractor_min,
  attractor_mean,
  attractor_max,
  attractor_state,
  verdict_time,
  final_state,
  basin_rule,
};

struct Variable {
  std::string name;
  std::string long_name;
  Type type = Type::float64;
  Coding coding = Coding::plain;
  bool logarithmic = false;
  /// What a chunk that is never written holds: this for whole numbers, NaN for the rest.
  std::int32_t blank = 0;

  /// Its leading dimensions, numbered through the plan's parameter dimensions and then its start dimensions.
  std::vector<std::size_t> dimensions;
  Slabs slabs;                    ///< Of the leading dimensions.
  bool by_attractor = false;      ///< Whether `attractor` follows. A chunk is one slot deep.
  std::uint64_t state_count = 0;  ///< If not 0, `state` comes last.

  [[nodiscard]] std::vector<std::uint64_t> chunk_shape() const;
  [[nodiscard]] std::vector<std::uint64_t> chunk_corner(std::uint64_t slab, std::uint64_t slot) const;
};

/// The parameter dimensions and then the start dimensions.
std::vector<const sweep::Dimension*> all_dimensions(const sweep::Plan& plan);

class Layout {
 public:
  /// `complete` is false for a shard.
  Layout(const sweep::Plan& plan, std::uint64_t most_attractors, bool complete);

  /// The sampled values, in the order of the plan, and then the fields that the plan stores.
  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }
  [[nodiscard]] bool has(Field field) const { return indices_[static_cast<std::size_t>(field)].has_value(); }
  [[nodiscard]] std::size_t index_of(Field field) const { return *indices_[static_cast<std::size_t>(field)]; }
  /// The size of `attractor`; 0 if nothing is classified.
  [[nodiscard]] std::uint64_t slot_count() const { return slot_count_; }

 private:
  std::uint64_t slot_count_;
  std::vector<Variable> variables_;
  std::vector<std::optional<std::size_t>> indices_;
};

}  // namespace ecosweep::store
