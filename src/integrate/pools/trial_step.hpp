// One step of a method, written into a routine over the lanes of a pool.
#pragma once

#include "integrate/methods/shared_rates.hpp"
#include "integrate/pools/row.hpp"

namespace ecosweep::integrate {

using Terms = std::vector<model::Term>;

/// A routine under construction, with the model's formulas at hand.
class LaneCode {
 public:
  /// With `shared_rates`, rates are computed by a call to that routine: see `write_shared_rates`.
  LaneCode(jit::Routine& routine, const System& system, const Slots& slots,
           const jit::Routine* shared_rates = nullptr);

  model::Term load(std::size_t slot) { return routine.load({2, slot}); }
  Terms load_states(std::size_t first);
  void store(std::size_t slot, model::Term value) { routine.store({2, slot}, value); }

  /// The system's rates, which are per head where it has logarithms.
  Terms rates(const Terms& x, model::Term time);
  /// The rates of x itself, followed by their derivatives along `tangent` if that is not empty.
  Terms flow(const Terms& x, model::Term time, const Terms& tangent = {});
  /// The derivatives of `rates` by the coordinates, column by column.
  Terms jacobian(const Terms& x, model::Term time);
  /// The trace of that matrix.
  model::Term divergence(const Terms& x, model::Term time);

  [[nodiscard]] bool calls_rates() const { return shared_rates_ != nullptr; }
  /// How many slots from `Slots::scratch` on a step may use.
  static std::size_t scratch_size(std::size_t states) { return shared_rates_size(states) + 6 * states; }

  jit::Routine& routine;
  const System& system;
  const Slots& slots;
  std::size_t n;
  double least = 1e-300;  ///< Keeps a size of zero invertible.

 private:
  Terms import(const model::Graph& graph, std::span<const model::Id> roots, const Terms& x, model::Term time,
               const Terms& tangent = {});

  const jit::Routine* shared_rates_;
};

/// A step before it is accepted. Each state is followed in a coordinate that is 0 at the step's beginning.
struct TrialStep {
  model::Term step;
  Terms x, slope;  ///< At its end.
  Terms inverse_size;
  Terms tangent;
  model::Term squared_error;  ///< Relative to the states.
  model::Term is_sound;       ///< Whether the method itself has no objection.
  int order = 0;              ///< Of the error.
  model::Term cost;           ///< What it takes from `Slots::steps_left`.

  std::vector<bool> is_logarithm;     ///< Whether the coordinate is log(x/x0), and not x - x0.
  Terms rise, first_rate, last_rate;  ///< Of the coordinates.
};

/// Both take at most the step `wanted`.
TrialStep dormand_prince_step(LaneCode& code, model::Term wanted, const Terms& tangent);
/// For equations that do not depend on the time.
TrialStep rosenbrock_step(LaneCode& code, model::Term wanted);

/// Within one stop of `Slots::steps_left`, each unit of it lets a population change by at most this many
/// e-foldings, and one step of the implicit method by `kMostFoldingsInStep` more.
inline constexpr double kFoldingsPerStep = 1.5;
inline constexpr double kMostFoldingsInStep = 50;

}  // namespace ecosweep::integrate
