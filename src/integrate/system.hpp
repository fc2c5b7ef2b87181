// A model in the form that is integrated: its coordinates, and its rates split into what depends on the
// parameters alone and what must be computed at every stage.
#pragma once

#include <atomic>
#include <cmath>
#include <limits>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "integrate/brief_switches.hpp"
#include "jit/program.hpp"
#include "model/graph/evaluator.hpp"
#include "model/switches.hpp"
#include "sweep/plan.hpp"

namespace ecosweep::integrate {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class Coordinate : std::uint8_t {
  logarithm,     ///< Of a population whose rate is x·g. It moves at the rate g, and zero is minus infinity.
  proportional,  ///< Such a population as it is: cheaper, but limited to the range of a double.
  floored,       ///< Any other population. It can reach zero, and is held there.
  real,
  angle,
};

/// Throughout, x is a state as typed and y its coordinate.
class System {
 public:
  /// `factored` is the coordinate for populations whose rate is x·g.
  System(const sweep::Plan& plan, Coordinate factored);

  [[nodiscard]] std::size_t size() const { return coordinates_.size(); }
  [[nodiscard]] Coordinate coordinate(std::size_t i) const { return coordinates_[i]; }
  [[nodiscard]] bool is_logarithm(std::size_t i) const { return coordinates_[i] == Coordinate::logarithm; }
  [[nodiscard]] bool is_floored(std::size_t i) const { return coordinates_[i] == Coordinate::floored; }
  [[nodiscard]] bool is_angle(std::size_t i) const { return coordinates_[i] == Coordinate::angle; }
  [[nodiscard]] bool is_population(std::size_t i) const { return coordinates_[i] < Coordinate::real; }
  /// Whether something happens when the state falls far enough.
  [[nodiscard]] bool has_floor(std::size_t i) const {
    return is_floored(i) || model_.states[i].extinction_threshold;
  }
  [[nodiscard]] bool has_floors() const { return has_floors_; }
  /// Whether a rate has a jump or a corner between two switches.
  [[nodiscard]] bool has_kinks() const { return has_kinks_; }
  [[nodiscard]] const BriefSwitches& brief_switches() const { return brief_switches_; }
  /// Groups of populations without which a rate would be 0/0, but for a guard.
  [[nodiscard]] const std::vector<std::vector<std::size_t>>& guarded_divisors() const {
    return guarded_divisors_;
  }
  /// Whether it is the quick form of an ensemble, which leaves every zero to the logarithmic form.
  [[nodiscard]] bool is_quick() const { return factored_ == Coordinate::proportional; }
  /// The coordinate of a population of zero.
  [[nodiscard]] double zero(std::size_t i) const { return is_logarithm(i) ? -kInfinity : 0; }
  [[nodiscard]] double to_state(std::size_t i, double y) const {
    return is_logarithm(i) ? std::exp(y) : (is_floored(i) && y < 0 ? 0 : y);
  }
  [[nodiscard]] double to_coordinate(std::size_t i, double x) const {
    return is_logarithm(i) ? std::log(x) : x;
  }

  [[nodiscard]] const model::Model& model() const { return model_; }
  [[nodiscard]] const model::TimeUse& time_use() const { return time_use_; }
  [[nodiscard]] bool depends_on_time() const {
    return time_use_.outside_switches || !time_use_.switches.empty();
  }

  /// The rates of the coordinates, over the inputs x, then the time, then the coefficients.
  [[nodiscard]] const model::Graph& graph() const { return graph_; }
  [[nodiscard]] std::span<const model::Id> rate_nodes() const { return rates_; }
  /// For each node of the graph, whether it is in a rate and depends on x or the time.
  [[nodiscard]] std::vector<bool> moving_nodes() const;
  [[nodiscard]] std::size_t coefficient_count() const { return coefficient_count_; }

  /// The terms of the rates that stay constant between two switches. `time` is any time between them.
  void coefficients(const double* parameters, double time, double* out) const {
    (*basics_)[0](parameters, &time, out);
  }
  /// In these, `xt` holds x and then the time. No population is held at zero.
  void rates(const double* xt, const double* coefficients, double* out) const {
    (*basics_)[1](xt, coefficients, out);
  }
  /// The rates of x, rounded exactly as typed. Here `xt` holds x, the time, and a time between the switches
  /// around it.
  void typed_rates(const double* xt, const double* parameters, double* out) const {
    (*basics_)[2](xt, parameters, out);
  }
  /// The nodes of `brief_switches()`, from the same arguments.
  void watched(const double* xt, const double* parameters, double* out) const {
    (*basics_)[3](xt, parameters, out);
  }
  /// The rates, then a column of their derivatives by each x, then one by the time.
  /// Derivatives that are always zero are not written, so `out` must begin as zeros.
  void linearise(const double* xt, const double* coefficients, double* out) const {
    derivatives()[0](xt, coefficients, out);
  }
  /// The size of the terms that cancel in each rate.
  void magnitudes(const double* xt, const double* coefficients, double* out) const {
    derivatives()[1](xt, coefficients, out);
  }
  [[nodiscard]] std::size_t linearisation_size() const { return size() * (size() + 2); }

 private:
  std::vector<model::Id> choose_coordinates(const std::vector<model::Id>& typed, bool sharp);
  const jit::Program& derivatives() const;

  model::Model model_;  ///< With the fixed parameters put in as numbers.
  model::TimeUse time_use_;
  std::vector<Coordinate> coordinates_;
  Coordinate factored_;
  bool has_floors_ = false, has_kinks_ = false;
  BriefSwitches brief_switches_;
  std::vector<std::vector<std::size_t>> guarded_divisors_;
  model::Graph graph_;
  std::vector<model::Id> rates_;
  std::size_t coefficient_count_ = 0;
  std::unique_ptr<jit::Program> basics_;
  // Compiled on first use: an ensemble that is not stiff never needs them.
  mutable std::once_flag derivatives_once_;
  mutable std::atomic<const jit::Program*> derivatives_ready_ = nullptr;
  mutable std::unique_ptr<jit::Program> derivatives_;
};

}  // namespace ecosweep::integrate
