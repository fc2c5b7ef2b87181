#include "sweep/grid/cursor.hpp"

#include <algorithm>
#include <cmath>

#include "model/graph/evaluator.hpp"
#include "sweep/grid/sobol.hpp"

namespace ecosweep::sweep {
namespace {

/// Samples are computed once and looked up, if they are no more than this in all. It fits a core's cache.
constexpr std::uint64_t kMostTabulatedSamples = 1 << 16;

// The terms of a sum, or nothing if `id` is not one.
std::vector<model::Id> terms_of(const model::Graph& graph, model::Id id) {
  std::vector<model::Id> terms;
  for (; graph[id].op == model::Op::add || graph[id].op == model::Op::subtract; id = graph[id].operands[0])
    terms.push_back(graph[id].operands[1]);
  if (!terms.empty()) terms.push_back(id);
  return terms;
}

struct Derivation {
  model::Evaluator value;
  std::optional<model::Evaluator> terms = {};  ///< Of a population's start.

  double operator()(std::span<const double> inputs) {
    double result = 0;
    value(inputs, {&result, 1});
    if (result >= 0 || !terms) return result;
    // A remainder such as 1 - 0.9 - 0.1 is zero, not a negative population.
    constexpr double kRounding = 4 * std::numeric_limits<double>::epsilon();
    double size = 0;
    for (const double term : (*terms)(inputs)) size += std::abs(term);
    return -result < kRounding * size ? 0 : result;
  }
};

// Fills one slot.
struct Step {
  enum class Kind : std::uint8_t { look_up, linear, logarithmic, derive };

  Kind kind = Kind::look_up;
  std::size_t slot = 0;
  std::size_t dimension = 0;
  const double* table =
      nullptr;           ///< Values to look up, or else the sample's shares of its range, if tabulated.
  std::size_t from = 0;  ///< The slots of a range's ends.
  std::size_t to = 0;
  std::size_t index = 0;  ///< A coordinate of the Sobol points, or a derivation.
  double last_from = 1;   ///< The ends of a range seldom change, so the logarithm of their ratio is kept.
  double last_to = 1;
  double log_ratio = 0;

  double sample(double share, std::span<const double> slots) {
    if (kind == Kind::linear) return slots[from] * (1 - share) + slots[to] * share;
    if (slots[from] != last_from || slots[to] != last_to) {
      last_from = slots[from];
      last_to = slots[to];
      const double ratio = last_to / last_from;
      log_ratio = ratio > 0 ? std::log(ratio) : std::numeric_limits<double>::quiet_NaN();
    }
    return last_from * std::exp(share * log_ratio);
  }
};

// The values that vary with the parameter point, or with the start.
struct Stage {
  Stage(const std::vector<Rule>& rules, const Plan& plan, bool of_starts) {
    for (const Dimension& dimension : of_starts ? plan.start_dimensions : plan.parameter_dimensions)
      sizes.push_back(dimension.size);
    first_dimension = of_starts ? plan.parameter_dimensions.size() : 0;
    first_slot = of_starts ? model::Model::state_input(0) : plan.model.parameter_input(0);
    count = of_starts ? plan.model.states.size() : plan.model.parameters.size();
    std::size_t coordinates = 0;
    for (const Rule& rule : rules)
      coordinates += rule.kind == Rule::Kind::sampled && rule.is_start == of_starts ? 1 : 0;
    sobol = std::make_shared<ScrambledSobol>(coordinates, plan.settings.seed, of_starts ? 1 : 0);
    tabulates = coordinates > 0 && coordinates * sizes.back() <= kMostTabulatedSamples;
  }

  void move_to(std::uint64_t index) {
    if (sizes.empty()) return;
    // Callers mostly stay on one row of the last dimension, and a division costs as much as all the rest.
    if (index - row_start >= sizes.back()) {
      std::uint64_t row = index / sizes.back();
      row_start = row * sizes.back();
      for (std::size_t i = sizes.size() - 1; i-- > 0; row /= sizes[i]) position[i] = row % sizes[i];
    }
    position[sizes.size() - 1] = index - row_start;
  }

  std::vector<Step> steps;
  std::vector<std::uint64_t> sizes;
  std::array<std::uint64_t, kMaxDimensions> position{};
  std::uint64_t row_start = 0;
  std::size_t first_dimension = 0;
  std::size_t first_slot = 0;
  std::size_t count = 0;
  std::size_t stepped = 0;  ///< How many of the `count` values the steps fill.
  std::shared_ptr<const ScrambledSobol> sobol;
  bool tabulates = false;
};

class RuleCursor final : public Cursor {
 public:
  RuleCursor(const std::vector<Rule>& rules, const Plan& plan)
      : slots_(plan.model.input_count()),
        varies_(slots_.size()),
        points_(rules, plan, false),
        starts_(rules, plan, true) {
    for (const Rule& rule : rules) {
      varies_[rule.input] = rule.varies_with.any();
      add(rule, plan.model);
      for (const std::size_t input : rule.needs)
        if (rule.is_start && input >= points_.first_slot && varies_[input])
          parameters_of_starts_.push_back(input);
    }
    std::ranges::sort(parameters_of_starts_);
    parameters_of_starts_.erase(std::unique(parameters_of_starts_.begin(), parameters_of_starts_.end()),
                                parameters_of_starts_.end());
    fixed_ = slots_;
    for (const std::size_t slot : parameters_of_starts_)
      fixed_[slot] = std::numeric_limits<double>::quiet_NaN();
  }

  void parameters(std::uint64_t point, std::span<double> values) override { run(points_, point, values); }

  void start(std::uint64_t start, std::span<const double> parameters, std::span<double> state) override {
    bool moved = false;
    for (const std::size_t slot : parameters_of_starts_) {
      const double value = parameters[slot - points_.first_slot];
      moved |= !(fixed_[slot] == value);
      fixed_[slot] = slots_[slot] = value;
    }
    if (moved)
      for (const Step& step : once_a_point_)
        fixed_[step.slot] = slots_[step.slot] = derivations_[step.index](slots_);
    run(starts_, start, state);
  }

 private:
  void run(Stage& stage, std::uint64_t index, std::span<double> values) {
    stage.move_to(index);
    // Copying from `slots_` at the end would wait for the narrow stores just made.
    if (stage.stepped < stage.count) std::copy_n(&fixed_[stage.first_slot], stage.count, values.begin());
    for (Step& step : stage.steps) {
      const std::uint64_t at = stage.position[step.dimension];
      double value = 0;
      if (step.kind == Step::Kind::look_up) {
        value = step.table[at];
      } else if (step.kind == Step::Kind::derive) {
        value = derivations_[step.index](slots_);
      } else {
        value =
            step.sample(step.table != nullptr ? step.table[at]
                                              : (*stage.sobol)(static_cast<std::uint32_t>(at), step.index),
                        slots_);
      }
      slots_[step.slot] = value;
      if (const std::size_t own = step.slot - stage.first_slot; own < stage.count) values[own] = value;
    }
  }

  void add(const Rule& rule, const model::Model& model) {
    Stage& stage = rule.is_start ? starts_ : points_;
    if (rule.kind == Rule::Kind::formula) {
      Derivation derivation{model::Evaluator(model.graph, rule.ids())};
      if (rule.is_start && model.states[rule.index].kind == model::StateKind::population)
        derivation.terms.emplace(model.graph, terms_of(model.graph, rule.formulas[0].id));
      return derive(std::move(derivation), rule.needs, rule.input, stage);
    }
    Step step{.slot = rule.input, .dimension = rule.dimension - stage.first_dimension};
    if (rule.kind == Rule::Kind::sampled) {
      step.kind = rule.logarithmic ? Step::Kind::logarithmic : Step::Kind::linear;
      step.from = slot_of(model.graph, rule.formulas[0].id, stage);
      step.to = slot_of(model.graph, rule.formulas[1].id, stage);
      step.index = rule.coordinate;
      if (stage.tabulates) tabulate(step, stage);
    } else {
      step.table = keep(rule.values);
    }
    append(step, stage);
  }

  static void append(const Step& step, Stage& stage) {
    stage.steps.push_back(step);
    if (step.slot - stage.first_slot < stage.count) ++stage.stepped;
  }

  void derive(Derivation derivation, std::span<const std::size_t> needs, std::size_t slot, Stage& stage) {
    varies_[slot] = std::ranges::any_of(needs, [&](std::size_t input) -> bool { return varies_[input]; });
    if (!varies_[slot]) {
      slots_[slot] = derivation(slots_);
      return;
    }
    const Step step{.kind = Step::Kind::derive, .slot = slot, .index = derivations_.size()};
    derivations_.push_back(std::move(derivation));
    const bool of_parameters = std::ranges::min(needs) >= points_.first_slot;
    &stage == &starts_&& of_parameters ? once_a_point_.push_back(step) : append(step, stage);
  }

  std::size_t slot_of(const model::Graph& graph, model::Id id, Stage& stage) {
    if (graph[id].op == model::Op::input) return graph[id].input_index();
    slots_.emplace_back();
    varies_.emplace_back();
    derive({model::Evaluator(graph, {&id, 1})}, graph.inputs_of({&id, 1}), slots_.size() - 1, stage);
    return slots_.size() - 1;
  }

  void tabulate(Step& step, const Stage& stage) {
    const bool ends_vary = varies_[step.from] || varies_[step.to];
    std::vector<double> table(stage.sizes.back());
    for (std::uint32_t i = 0; i < table.size(); ++i) {
      const double share = (*stage.sobol)(i, step.index);
      table[i] = ends_vary ? share : step.sample(share, slots_);
    }
    if (!ends_vary) step.kind = Step::Kind::look_up;
    step.table = keep(std::move(table));
  }

  const double* keep(std::vector<double> table) { return tables_->emplace_back(std::move(table)).data(); }

  std::vector<double> slots_;  ///< The inputs of the model's graph, then the ends of ranges.
  std::vector<bool> varies_;
  /// The slots that never vary, and those that the last start took from its parameter point.
  std::vector<double> fixed_;
  Stage points_;
  Stage starts_;
  std::vector<std::size_t> parameters_of_starts_;
  std::vector<Step> once_a_point_;  ///< Starts and their ends that depend on parameters alone.
  std::vector<Derivation> derivations_;
  /// Copies of a cursor share them.
  std::shared_ptr<std::vector<std::vector<double>>> tables_ =
      std::make_shared<std::vector<std::vector<double>>>();
};

}  // namespace

std::function<std::unique_ptr<Cursor>()> cursor_maker(const std::vector<Rule>& rules, const Plan& plan) {
  return [original = std::make_shared<const RuleCursor>(rules, plan)] {
    return std::make_unique<RuleCursor>(*original);
  };
}

}  // namespace ecosweep::sweep
