#pragma once

#include "model/graph/evaluator.hpp"
#include "transform/transform.hpp"

namespace ecosweep::transform {

/// The states that no rate reads and no total bounds, such as cumulative cases. None if no other state is
/// left.
std::vector<std::size_t> find_counters(const Subject& subject);

/// A model in which each counter gives its place to a running mean of its rate. That settles when the other
/// states do, and its mean on their attractor is the speed at which the counter grows for ever.
class CountingRates final : public Transform {
 public:
  CountingRates(const Subject& subject, std::vector<std::size_t> counters);

  [[nodiscard]] const std::vector<std::size_t>& counters() const { return counters_; }
  bool complete(std::span<const double> parameters, std::span<double> start) const override;

 private:
  std::vector<std::size_t> counters_;
  model::Evaluator rates_;
};

}  // namespace ecosweep::transform
