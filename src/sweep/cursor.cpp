#include "sweep/cursor.hpp"

#include <algorithm>
#include <cmath>

#include "model/evaluator.hpp"
#include "sweep/sobol.hpp"

namespace ecosweep::sweep {
namespace {

// One formula. Most are a number or a name, and need no evaluator.
class Operand {
 public:
  Operand() = default;
  Operand(const model::Graph& graph, model::Id id) : op_(graph[id].op) {
    if (op_ == model::Op::constant) {
      constant_ = graph[id].value;
    } else if (op_ == model::Op::input) {
      input_ = graph[id].input_index();
    } else {
      evaluator_ = model::Evaluator(graph, {&id, 1});
    }
  }

  double operator()(std::span<const double> inputs) {
    if (op_ == model::Op::constant) return constant_;
    if (op_ == model::Op::input) return inputs[input_];
    double value = 0;
    evaluator_(inputs, {&value, 1});
    return value;
  }

 private:
  model::Op op_ = model::Op::constant;
  double constant_ = 0;
  std::size_t input_ = 0;
  model::Evaluator evaluator_;
};

// The terms of a sum, or nothing if `id` is not one.
std::vector<model::Id> terms_of(const model::Graph& graph, model::Id id) {
  std::vector<model::Id> terms;
  for (; graph[id].op == model::Op::add || graph[id].op == model::Op::subtract; id = graph[id].operands[0])
    terms.push_back(graph[id].operands[1]);
  if (!terms.empty()) terms.push_back(id);
  return terms;
}

struct Step {
  Rule::Kind kind = Rule::Kind::formula;
  std::size_t input = 0;
  std::size_t dimension = 0;
  std::size_t coordinate = 0;
  bool logarithmic = false;
  Operand first;
  Operand second;
  std::shared_ptr<const std::vector<double>> values;
  double last_ratio = 1;  ///< The ends of a range seldom change, so their logarithm is kept.
  double last_log_ratio = 0;
  std::optional<model::Evaluator> terms;  ///< Of a population's start that is a sum.

  Step(const Rule& rule, const model::Model& model)
      : kind(rule.kind),
        input(rule.input),
        dimension(rule.dimension),
        coordinate(rule.coordinate),
        logarithmic(rule.logarithmic) {
    if (kind != Rule::Kind::formula && kind != Rule::Kind::sampled) {
      values = std::make_shared<std::vector<double>>(rule.values);
      return;
    }
    first = Operand(model.graph, rule.formulas[0].id);
    if (kind == Rule::Kind::sampled) {
      second = Operand(model.graph, rule.formulas[1].id);
    } else if (rule.is_start && model.states[rule.index].kind == model::StateKind::population) {
      terms.emplace(model.graph, terms_of(model.graph, rule.formulas[0].id));
    }
  }

  double derive(std::span<const double> inputs) {
    const double value = first(inputs);
    if (value >= 0 || !terms) return value;
    // A remainder such as 1 - 0.9 - 0.1 is zero, not a negative population.
    constexpr double kRounding = 4 * std::numeric_limits<double>::epsilon();
    double size = 0;
    for (const double term : (*terms)(inputs)) size += std::abs(term);
    return -value < kRounding * size ? 0 : value;
  }

  double sample(double share, std::span<const double> inputs) {
    const double from = first(inputs);
    const double to = second(inputs);
    if (!logarithmic) return from * (1 - share) + to * share;
    if (const double ratio = to / from; ratio != last_ratio) {
      last_ratio = ratio;
      last_log_ratio = ratio > 0 ? std::log(ratio) : std::numeric_limits<double>::quiet_NaN();
    }
    return from * std::exp(share * last_log_ratio);
  }
};

// The values that vary with the parameter point, or with the start.
struct Stage {
  std::vector<Step> steps;
  std::vector<std::uint64_t> sizes;
  std::size_t first_dimension = 0;
  std::shared_ptr<const ScrambledSobol> sobol;

  void run(std::uint64_t index, std::span<double> inputs) {
    std::array<std::uint64_t, kMaxDimensions>
        position;  // NOLINT(*-member-init): clearing it would take longer than the rest.
    for (std::size_t i = sizes.size(); i > 1; --i) {
      position[first_dimension + i - 1] = index % sizes[i - 1];
      index /= sizes[i - 1];
    }
    if (!sizes.empty()) position[first_dimension] = index;
    for (Step& step : steps) {
      if (step.kind == Rule::Kind::sampled) {
        const auto sample = static_cast<std::uint32_t>(position[step.dimension]);
        inputs[step.input] = step.sample((*sobol)(sample, step.coordinate), inputs);
      } else {
        inputs[step.input] = step.values ? (*step.values)[position[step.dimension]] : step.derive(inputs);
      }
    }
  }
};

class RuleCursor final : public Cursor {
 public:
  RuleCursor(const std::vector<Rule>& rules, const Plan& plan)
      : inputs_(plan.model.input_count()), first_parameter_(plan.model.parameter_input(0)) {
    for (const Rule& rule : rules) {
      Step step(rule, plan.model);
      if (rule.varies_with.none()) {
        inputs_[rule.input] = step.derive(inputs_);
        continue;
      }
      (rule.is_start ? starts_ : points_).steps.push_back(std::move(step));
      for (const std::size_t input : rule.needs)
        if (rule.is_start && input >= first_parameter_)
          parameters_of_starts_.push_back(input - first_parameter_);
    }
    starts_.first_dimension = plan.parameter_dimensions.size();
    prepare(points_, plan.parameter_dimensions, plan.settings.seed, 0);
    prepare(starts_, plan.start_dimensions, plan.settings.seed, 1);
  }

  void parameters(std::uint64_t point, std::span<double> values) override {
    points_.run(point, inputs_);
    copy_out(first_parameter_, inputs_.size(), values);
  }

  void start(std::uint64_t start, std::span<const double> parameters, std::span<double> state) override {
    for (const std::size_t parameter : parameters_of_starts_)
      inputs_[first_parameter_ + parameter] = parameters[parameter];
    starts_.run(start, inputs_);
    copy_out(model::Model::state_input(0), first_parameter_, state);
  }

 private:
  static void prepare(Stage& stage, const std::vector<Dimension>& dimensions, std::uint64_t seed,
                      std::uint64_t stream) {
    for (const Dimension& dimension : dimensions) stage.sizes.push_back(dimension.size);
    const auto sampled = std::ranges::count(stage.steps, Rule::Kind::sampled, &Step::kind);
    stage.sobol = std::make_shared<ScrambledSobol>(static_cast<std::size_t>(sampled), seed, stream);
  }

  // Not memcpy, whose wide loads would wait for the narrow stores just made.
  void copy_out(std::size_t first, std::size_t end, std::span<double> values) const {
    for (std::size_t i = first; i < end; ++i) values[i - first] = inputs_[i];
  }

  std::vector<double> inputs_;  ///< As the model's graph numbers them.
  std::size_t first_parameter_;
  std::vector<std::size_t> parameters_of_starts_;
  Stage points_;
  Stage starts_;
};

}  // namespace

std::function<std::unique_ptr<Cursor>()> cursor_maker(const std::vector<Rule>& rules, const Plan& plan) {
  return [original = std::make_shared<const RuleCursor>(rules, plan)] {
    return std::make_unique<RuleCursor>(*original);
  };
}

}  // namespace ecosweep::sweep
