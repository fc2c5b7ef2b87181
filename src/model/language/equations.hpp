// The equation language: text in, model out.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/model.hpp"
#include "text/source.hpp"

namespace ecosweep::model {

/// Limits far above real use, which bound the time and memory that any text can take.
inline constexpr std::size_t kMaxNesting = 10'000;
inline constexpr std::size_t kMaxStates = 1'000;
inline constexpr std::size_t kMaxOperations = 1'000'000;

/// A name as typed, and where it is defined.
struct Definition {
  std::string name;
  text::Place place;
};

/// What a single expression may depend on.
enum class Uses : std::uint8_t { parameters, parameters_and_states };

/// Parsed equations. Every mistake throws `InputError` with its place.
class Equations {
 public:
  /// `parameters` are the names that are defined outside the equations. They become the model's parameters,
  /// all of them and in this order. Refuses one that is not a name, is reserved or is defined twice.
  Equations(const text::Passage& text, std::span<const Definition> parameters);
  Equations(Equations&& other) noexcept;
  Equations& operator=(Equations&& other) noexcept;
  ~Equations();

  /// Every state is a population, and names are spelled as at their definitions. Move it out when no more
  /// expressions are needed.
  [[nodiscard]] Model& model();
  [[nodiscard]] const Model& model() const;

  /// Adds one expression to the model's graph. It may use the helpers and functions of the equations, as far
  /// as they keep to `uses`, and never `t`.
  Id expression(const text::Passage& text, Uses uses);

  /// These look a name up in any spelling that compares equal.
  [[nodiscard]] std::optional<std::size_t> find_state(std::string_view name) const;
  [[nodiscard]] std::optional<std::size_t> find_parameter(std::string_view name) const;

  [[nodiscard]] text::Place state_place(std::size_t state) const;
  /// Where the equations name `t`, if they do: for choice, outside a one-off switch.
  [[nodiscard]] std::optional<text::Place> time_place() const;

 private:
  class Builder;
  std::unique_ptr<Builder> builder_;
};

}  // namespace ecosweep::model
