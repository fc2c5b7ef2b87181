// A ratio or a product of populations is conserved if a sum of their rates per head cancels.
#include <algorithm>
#include <cmath>

#include <utility>

#include "model/graph/factor.hpp"
#include "solve/reduce/cases.hpp"
#include "solve/reduce/reduction.hpp"
#include "transform/probes.hpp"

namespace ecosweep::solve {
namespace {

bool may_be_of_a_family(const result::Attractor& attractor) {
  // The logarithm of a multiplier that is 1 but for the error of a loop.
  constexpr double kNearlyNeutral = 0.05;
  if (attractor.outcome == Outcome::limit_cycle)
    return std::abs(attractor.exponent * attractor.period) < kNearlyNeutral;
  return attractor.outcome == Outcome::quasiperiodic || attractor.outcome == Outcome::chaos;
}

class RatioFinder {
 public:
  explicit RatioFinder(const sweep::Plan& plan)
      : cursor_(plan.make_cursor()), parameters_(plan.model.parameters.size()) {
    model::Model model = plan.model;
    std::vector<model::Id> per_head;
    for (std::size_t i = 0; i < model.states.size(); ++i) {
      const auto rate = model::factor_out(model.graph, model.states[i].rate, model::Model::state_input(i));
      if (!rate || model.states[i].kind != model::StateKind::population) continue;
      states_.push_back(i);
      per_head.push_back(*rate);
    }
    // The sizes may not depend on the tile, and any will do for a quotient of polynomials.
    if (per_head.size() > 1) probes_.emplace(model, per_head, std::vector<double>(model.states.size(), 1));
  }

  // Whether one is conserved among the survivors of an attractor.
  bool binds(std::uint64_t point, const result::Attractor& attractor) {
    if (!probes_) return false;
    cursor_->parameters(point, parameters_);
    return std::ranges::any_of(numerics::cancelling_sums(probes_->all(parameters_)),
                               [&](const auto& weights) {
                                 int members = 0;
                                 for (std::size_t k = 0; k < states_.size(); ++k) {
                                   if (weights[k] == 0) continue;
                                   if (!attractor.states[states_[k]].survives) return false;
                                   ++members;
                                 }
                                 return members > 1;
                               });
  }

 private:
  std::unique_ptr<sweep::Cursor> cursor_;
  std::vector<double> parameters_;
  std::vector<std::size_t> states_;
  std::optional<transform::Probes> probes_;
};

void merge_again(std::uint64_t point, result::TileResult& result) {
  std::vector<std::int32_t> places;
  for (result::Attractor& attractor : std::exchange(result.attractors[point], {}))
    places.push_back(result::absorb(result.attractors[point], std::move(attractor)));
  for (std::int32_t& basin :
       std::span(result.basin).subspan(point * result.tile.start_count, result.tile.start_count))
    basin = basin < 0 ? basin : places[static_cast<std::size_t>(basin)];
  order_ends(point, result);
}

}  // namespace

void join_ends_of_fixed_ratios(const sweep::Plan& plan, result::TileResult& result) {
  std::optional<RatioFinder> finder;
  for (std::uint64_t point = 0; point < result.attractors.size(); ++point) {
    bool changed = false;
    for (result::Attractor& attractor : result.attractors[point]) {
      if (!may_be_of_a_family(attractor)) continue;
      if (!finder) finder.emplace(plan);
      if (!finder->binds(result.tile.first_point + point, attractor)) continue;
      changed = attractor.continuum = true;
      if (attractor.outcome == Outcome::limit_cycle) attractor.outcome = Outcome::neutral_cycle;
    }
    if (changed) merge_again(point, result);
  }
}

}  // namespace ecosweep::solve
