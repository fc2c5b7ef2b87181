#pragma once

#include "model/graph/evaluator.hpp"
#include "numerics/conserved.hpp"
#include "transform/transform.hpp"

namespace ecosweep::transform {

/// Evaluates expressions of a model at fixed random states.
///
/// Samples alone would miss a term that acts only in a window of time or beyond a threshold. So each switch
/// and function is replaced by a random value of its own. What is left is a quotient of polynomials, and one
/// that vanishes at random points vanishes everywhere (Schwartz 1980).
///
/// It keeps scratch space: give each thread its own copy.
class Probes {
 public:
  enum class Replaced : std::uint8_t {
    every_function,
    switches_in_time,  ///< The expressions then keep their signs.
  };
  using Move = std::function<void(std::span<double> state)>;

  /// `roots` are nodes of the model's graph, and `sizes` those of its states.
  Probes(const model::Model& model, std::span<const model::Id> roots, std::span<const double> sizes,
         Replaced replaced = Replaced::every_function);

  /// At enough states to find every sum of the roots that cancels. The samples last until the next call.
  const numerics::Samples& all(std::span<const double> parameters);
  /// At enough states to test one sum, each changed by `move` if there is one.
  const numerics::Samples& few(std::span<const double> parameters, const Move& move = {});

  /// At one state, which mostly serves to refute a sum.
  const numerics::Samples& one(std::span<const double> parameters) { return take(1, parameters, {}); }

  /// The operations of a call of `all`.
  [[nodiscard]] std::size_t cost() const { return cost_; }

 private:
  const numerics::Samples& take(std::size_t count, std::span<const double> parameters, const Move& move);

  std::size_t states_;
  std::size_t cost_ = 0;
  model::Evaluator evaluator_;
  std::vector<std::vector<double>> inputs_;
  numerics::Samples samples_;
};

}  // namespace ecosweep::transform
