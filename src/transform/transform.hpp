// A model rewritten once, as a graph, into a form that is easier to judge.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "model/model.hpp"

namespace ecosweep::transform {

/// A model, and the values that a sweep gives it.
struct Subject {
  const model::Model& model;
  /// For each parameter, its value if that is the same at every point.
  const std::vector<std::optional<double>>& fixed_parameters;
  std::vector<std::uint64_t> point_shape;  ///< Points are numbered through these sizes, the last fastest.
  std::uint64_t point_count = 1;
  std::uint64_t start_count = 1;
  /// The inputs of the model's graph at a point and a start, with the time 0.
  std::function<std::vector<double>(std::uint64_t point, std::uint64_t start)> inputs;

  /// The inputs of some trajectories from all over the sweep, always the same.
  [[nodiscard]] std::vector<std::vector<double>> sample() const;
  /// The largest size of each state among those. One that starts at zero borrows from the others.
  [[nodiscard]] std::vector<double> sizes() const;
};

/// The states and parameters as typed keep their places, and what a transform adds comes after them. So the
/// way in is to complete those lists, and the way back is to cut them short.
class Transform {
 public:
  virtual ~Transform() = default;

  [[nodiscard]] const model::Model& model() const { return model_; }
  [[nodiscard]] const std::vector<std::optional<double>>& fixed_parameters() const {
    return fixed_parameters_;
  }

  /// Fills in the added parameters of a point that has this start.
  virtual void complete_parameters(std::span<double> /*parameters*/,
                                   std::span<const double> /*start*/) const {}
  /// Turns a start as typed into one of the new model. Returns false if it has none there.
  virtual bool complete(std::span<const double> parameters, std::span<double> start) const = 0;

 protected:
  explicit Transform(const Subject& subject)
      : model_(subject.model), fixed_parameters_(subject.fixed_parameters) {}
  Transform(const Transform&) = default;
  Transform(Transform&&) = default;
  Transform& operator=(const Transform&) = default;
  Transform& operator=(Transform&&) = default;

  model::Model model_;
  std::vector<std::optional<double>> fixed_parameters_;
};

}  // namespace ecosweep::transform
