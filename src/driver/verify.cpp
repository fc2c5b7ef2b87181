#include "driver/verify.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>
#include <random>
#include <set>

#include "ecosweep/errors.hpp"
#include "solve/solver.hpp"
#include "store/hdf5/result_file.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::driver {
namespace {

// Floyd's sampling without replacement. The generator's raw output is the same in every standard library.
std::vector<std::uint64_t> choose_sample(std::uint64_t total, std::uint64_t size, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  std::set<std::uint64_t> chosen;
  for (std::uint64_t top = total - std::min(size, total); top < total; ++top) {
    if (!chosen.insert(random() % (top + 1)).second) chosen.insert(top);
  }
  return {chosen.begin(), chosen.end()};
}

class Comparison {
 public:
  Comparison(const store::ResultFile& file, const sweep::Plan& plan)
      : file_(file), plan_(plan), n_(plan.model.states.size()) {}

  void add(std::uint64_t trajectory, const result::TileResult& fresh, Verification& report) const {
    if (plan_.settings.until) {
      add_state(trajectory, fresh.final_state, report);
    } else {
      add_end(trajectory, fresh, report);
    }
  }

 private:
  void add_state(std::uint64_t trajectory, const std::vector<double>& fresh, Verification& report) const {
    const std::vector<double> stored = file_.read<double>("final_state", trajectory * n_, n_);
    if (std::isnan(stored[0]) != std::isnan(fresh[0])) {
      ++report.without_verdict;
      return;
    }
    ++report.compared;
    // The errors of the steps add up, and most systems magnify them somewhat.
    constexpr double kErrorPerTolerance = 1e4;
    if (std::isnan(stored[0]) || relative_difference(plan_, stored.data(), fresh.data()) <=
                                     kErrorPerTolerance * plan_.settings.tolerance)
      return;
    report.disagreements.push_back({place(trajectory), listed(stored), listed(fresh)});
  }

  void add_end(std::uint64_t trajectory, const result::TileResult& fresh, Verification& report) const {
    const auto outcome = static_cast<Outcome>(file_.read<std::int8_t>("outcome", trajectory, 1)[0]);
    const std::int32_t basin = file_.read<std::int32_t>("basin", trajectory, 1)[0];
    if ((basin < 0) != (fresh.basin[0] < 0) || (basin < 0 && outcome != fresh.outcome[0])) {
      ++report.without_verdict;
      return;
    }
    ++report.compared;
    if (basin < 0) return;
    const result::Attractor stored = read_attractor(trajectory / plan_.start_count(), basin);
    if (same_attractor(stored, fresh.attractors[0][0])) return;
    report.disagreements.push_back({place(trajectory), described(stored), described(fresh.attractors[0][0])});
  }

  [[nodiscard]] result::Attractor read_attractor(std::uint64_t point, std::int32_t basin) const {
    const std::uint64_t slot =
        point * file_.dimensions("attractor_outcome").back().size + static_cast<std::uint64_t>(basin);
    result::Attractor attractor;
    attractor.outcome = static_cast<Outcome>(file_.read<std::int8_t>("attractor_outcome", slot, 1)[0]);
    attractor.continuum = file_.read<std::int8_t>("attractor_continuum", slot, 1)[0] != 0;
    attractor.period = file_.read<double>("attractor_period", slot, 1)[0];
    const auto figures = [&](const char* name) { return file_.read<double>(name, slot * n_, n_); };
    const std::vector<double> min = figures("attractor_min");
    const std::vector<double> mean = figures("attractor_mean");
    const std::vector<double> max = figures("attractor_max");
    const std::vector<double> survives = figures("attractor_survives");
    for (std::size_t i = 0; i < n_; ++i) {
      attractor.states.push_back({min[i], mean[i], max[i], 0, 0, survives[i] != 0,
                                  plan_.model.states[i].kind == model::StateKind::angle});
    }
    return attractor;
  }

  [[nodiscard]] std::string listed(const std::vector<double>& state) const {
    std::string text;
    for (std::size_t i = 0; i < n_; ++i)
      text += fmt::format("{}{} = {:.7g}", i > 0 ? ", " : "", plan_.model.states[i].name, state[i]);
    return text;
  }

  [[nodiscard]] std::string described(const result::Attractor& attractor) const {
    std::vector<double> means;
    for (const result::StateFigures& state : attractor.states) means.push_back(state.mean);
    const std::string name(name_of(attractor.outcome));
    return attractor.outcome == Outcome::unbounded ? name
                                                   : fmt::format("{} with mean {}", name, listed(means));
  }

  [[nodiscard]] std::string place(std::uint64_t trajectory) const {
    const auto cursor = plan_.make_cursor();
    std::vector<double> parameters(plan_.model.parameters.size());
    std::vector<double> start(n_);
    cursor->parameters(trajectory / plan_.start_count(), parameters);
    cursor->start(trajectory % plan_.start_count(), parameters, start);
    std::string text;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      if (!plan_.fixed_parameters[i])
        text += fmt::format("{} = {:.7g}, ", plan_.model.parameters[i], parameters[i]);
    }
    return text + "from " + listed(start);
  }

  const store::ResultFile& file_;
  const sweep::Plan& plan_;
  std::size_t n_;
};

}  // namespace

double relative_difference(const sweep::Plan& plan, const double* state, const double* reference) {
  const std::vector<model::State>& states = plan.model.states;
  double largest_real = 0;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (states[i].kind == model::StateKind::real)
      largest_real = std::max(largest_real, std::abs(reference[i]));
  }
  double largest = 0;
  for (std::size_t i = 0; i < states.size(); ++i) {
    const double gap = state[i] - reference[i];
    if (gap == 0) continue;
    if (std::isnan(gap)) return HUGE_VAL;
    const double scale =
        states[i].kind == model::StateKind::real ? largest_real : std::max(state[i], reference[i]);
    largest = std::max(largest, states[i].kind == model::StateKind::angle
                                    ? std::abs(std::remainder(gap, 2 * std::numbers::pi))
                                    : std::abs(gap) / scale);
  }
  return largest;
}

sweep::Plan tightened(sweep::Plan plan, double factor) {
  constexpr double kAboveRounding = 1e-13;
  constexpr std::uint64_t kMoreSteps =
      4;  // A method of order 5 needs this many more for a thousandth of the error.
  plan.settings.tolerance =
      std::max(plan.settings.tolerance / factor, std::min(plan.settings.tolerance, kAboveRounding));
  plan.settings.max_steps = std::max(plan.settings.max_steps, plan.settings.max_steps * kMoreSteps);
  return plan;
}

Verification verify(const std::filesystem::path& result, std::uint64_t sample_size, std::uint64_t seed) {
  const store::ResultFile file(result);
  if (!file.complete())
    throw InputError(fmt::format("{} is one shard of a run; join the shards with `ecosweep merge` first",
                                 result.string()));
  const sweep::Plan plan = sweep::load_text(file.identity().sweep, {}, result);
  const sweep::Plan finer = tightened(plan, 100);
  const solve::Solver solver(finer, {.engine = solve::Engine::odeint});

  Verification report;
  report.trajectories = plan.point_count() * plan.start_count();
  report.tolerance = finer.settings.tolerance;
  const std::vector<std::uint64_t> sample = choose_sample(report.trajectories, sample_size, seed);
  std::vector<result::TileResult> fresh(sample.size());
#pragma omp parallel for schedule(dynamic)
  for (std::size_t k = 0; k < sample.size(); ++k) {
    fresh[k] = solver.solve({sample[k] / plan.start_count(), 1, sample[k] % plan.start_count(), 1})
                   .value_or(result::TileResult{});
  }
  const Comparison comparison(file, plan);
  for (std::size_t k = 0; k < sample.size(); ++k) comparison.add(sample[k], fresh[k], report);
  return report;
}

}  // namespace ecosweep::driver
