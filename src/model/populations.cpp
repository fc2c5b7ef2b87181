// Finds the states that cannot go negative, by trying their rates at zero in many surroundings.
#include <algorithm>
#include <cmath>
#include <random>

#include "model/graph/evaluator.hpp"
#include "model/xppaut/xppaut.hpp"

namespace ecosweep::model {
namespace {

constexpr std::size_t kProbes = 2000;
// The work for one large rate, in operations, past which it gets fewer probes.
constexpr std::size_t kProbeWork = 1'000'000;
constexpr std::size_t kFewestProbes = 32;
// Values are drawn over this many powers of ten either side of 1, so that the units do not matter.
constexpr double kDecades = 12;

class Prober {
 public:
  Prober(const Model& model, std::span<const std::vector<double>> parameter_sets)
      : model_(model), parameter_sets_(parameter_sets), inputs_(model.input_count()) {}

  bool falls_below_zero(std::size_t state, std::span<const std::size_t> used,
                        const std::vector<bool>& populations) {
    const std::span<const Id> root(&model_.states[state].rate, 1);
    Evaluator rate(model_.graph, root);
    const std::size_t probes =
        std::clamp(kProbeWork / model_.graph.reachable(root).size(), kFewestProbes, kProbes);
    for (std::size_t probe = 0; probe < probes; ++probe) {
      // Some probes keep to sizes near 1, where thresholds usually lie.
      const double decades = probe % 2 == 0 ? kDecades : kDecades / 6;
      for (const std::size_t input : used) inputs_[input] = draw(input, probe / 2, decades, populations);
      inputs_[Model::state_input(state)] = 0;
      double value = 0;
      rate(inputs_, {&value, 1});
      if (value < 0) return true;
    }
    return false;
  }

 private:
  double draw(std::size_t input, std::size_t set, double decades, const std::vector<bool>& populations) {
    if (input >= model_.parameter_input(0))
      return parameter_sets_[set % parameter_sets_.size()][input - model_.parameter_input(0)];
    constexpr unsigned kOneInAsManyIsZero = 4;
    if (random_() % kOneInAsManyIsZero == 0) return 0;
    const double share = static_cast<double>(random_()) / static_cast<double>(std::mt19937::max());
    const double size = std::pow(10.0, decades * (2 * share - 1));
    const bool positive = input == Model::kTimeInput || populations[input - Model::state_input(0)];
    return positive || random_() % 2 == 0 ? size : -size;
  }

  const Model& model_;
  std::span<const std::vector<double>> parameter_sets_;
  std::vector<double> inputs_;
  std::mt19937 random_;
};

}  // namespace

std::vector<bool> find_populations(const Model& model, std::vector<bool> candidates,
                                   std::span<const std::vector<double>> parameter_sets) {
  const std::size_t count = model.states.size();
  std::vector<std::vector<std::size_t>> used;
  used.reserve(count);
  for (const State& state : model.states) used.push_back(model.graph.inputs_of({&state.rate, 1}));
  Prober prober(model, parameter_sets);
  std::vector<bool> waiting(count, true);
  // A state that can go negative may pull down those that depend on it, so they are tried again.
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t state = 0; state < count; ++state) {
      if (!waiting[state] || !candidates[state]) continue;
      waiting[state] = false;
      if (!prober.falls_below_zero(state, used[state], candidates)) continue;
      candidates[state] = false;
      changed = true;
      for (std::size_t other = 0; other < count; ++other) {
        if (std::ranges::binary_search(used[other], Model::state_input(state))) waiting[other] = true;
      }
    }
  }
  return candidates;
}

}  // namespace ecosweep::model
