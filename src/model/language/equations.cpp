#include "model/language/equations.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <numbers>

#include "model/graph/term.hpp"
#include "model/language/scope.hpp"

namespace ecosweep::model {
namespace {

Term truth(Term value) {
  const Op op = (*value.graph)[value.id].op;
  if (op == Op::less || op == Op::less_equal || op == Op::equal) return value;
  return select(value, value.number(1), value.number(0));
}

Term negation(Term value) { return select(value, value.number(0), value.number(1)); }

Term apply_prefix(TokenKind kind, Term a) {
  if (kind == TokenKind::logical_not) return negation(a);
  return kind == TokenKind::minus ? -a : a;
}

Term apply_infix(TokenKind kind, Term a, Term b) {
  switch (kind) {
    case TokenKind::plus:
      return a + b;
    case TokenKind::minus:
      return a - b;
    case TokenKind::times:
      return a * b;
    case TokenKind::divide:
      return a / b;
    case TokenKind::less:
      return a < b;
    case TokenKind::less_equal:
      return a <= b;
    case TokenKind::greater:
      return b < a;
    case TokenKind::greater_equal:
      return b <= a;
    case TokenKind::equal:
      return equal(a, b);
    case TokenKind::not_equal:
      return negation(equal(a, b));
    case TokenKind::logical_and: {
      const Term second = truth(b);
      return select(a, second, a.number(0));
    }
    case TokenKind::logical_or: {
      const Term second = truth(b);
      return select(a, a.number(1), second);
    }
    default:
      return call(Op::power, a, b);
  }
}

Id apply_builtin(Graph& graph, Op op, std::span<const Id> arguments) {
  if (operand_count(op) == 1) return graph.apply(op, arguments[0]);
  if (operand_count(op) == 3) return graph.apply(op, arguments[0], arguments[1], arguments[2]);
  Id result = arguments[0];
  for (const Id argument : arguments.subspan(1)) result = graph.apply(op, result, argument);
  return result;
}

const Token* find_time(const Formula& formula, bool skip_compared) {
  std::vector<const Token*> stack;  // The first `t` in each operand.
  for (std::size_t i = 0; i < formula.body.size(); ++i) {
    const auto& [token, operands] = formula.body[i];
    const Token* time = formula.meanings[i].kind == Meaning::Kind::time ? &token : nullptr;
    for (std::size_t left = operands; left > 0; --left, stack.pop_back()) {
      if (stack.back() != nullptr) time = stack.back();
    }
    if (time != nullptr && token.text == "mod") return time;
    stack.push_back(skip_compared && is_comparison(token.kind) ? nullptr : time);
  }
  return stack.back();
}

// What an expression changes with, from the least to the most.
enum class Varies : std::uint8_t { with_parameters, with_states, with_time };

}  // namespace

class Equations::Builder {
 public:
  Builder(text::Passage text, std::span<const Definition> parameters) : text_(std::move(text)) {
    for (Statement& statement : parse_statements(text_)) formulas_.push_back({std::move(statement), {}});
    define_names(parameters);
    for (Formula& formula : formulas_) scope.resolve(formula, text_, formulas_);
    values_.resize(formulas_.size());
    varies_.resize(formulas_.size());
    for (const std::size_t index : order_by_use(formulas_, text_)) {
      const Formula& formula = formulas_[index];
      for (const Meaning meaning : formula.meanings)
        varies_[index] = std::max(varies_[index], varies(meaning));
      if (formula.kind != Statement::Kind::function) values_[index] = expand(formula, text_);
    }
    for (std::size_t i = 0; i < model.states.size(); ++i) model.states[i].rate = values_[rate_formulas_[i]];
    check_finite(model.rates());
  }

  Id expression(const text::Passage& text, Uses uses) {
    Formula formula;
    formula.body = parse_expression(text);
    scope.resolve(formula, text, formulas_);
    const Varies most = uses == Uses::parameters ? Varies::with_parameters : Varies::with_states;
    for (std::size_t i = 0; i < formula.body.size(); ++i) {
      const Meaning meaning = formula.meanings[i];
      if (varies(meaning) <= most) continue;
      const std::string_view name = formula.body[i].token.text;
      text::refuse(place_of(text, name),
                   fmt::format("`{}` {} {}, which cannot be used here", name,
                               meaning.is_formula() ? "depends on" : "is",
                               varies(meaning) == Varies::with_time ? "the time" : "a state"),
                   "What changes with time belongs among the equations, as a helper.");
    }
    const Id value = expand(formula, text);
    check_finite({&value, 1});
    return value;
  }

  [[nodiscard]] text::Place state_place(std::size_t state) const {
    return place_of(text_, formulas_[rate_formulas_[state]].name);
  }

  [[nodiscard]] std::optional<text::Place> time_place() const {
    for (const bool skip_compared : {true, false}) {
      for (const Formula& formula : formulas_) {
        if (const Token* time = find_time(formula, skip_compared)) return place_of(text_, time->text);
      }
    }
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::size_t> find(std::string_view name, Meaning::Kind kind) const {
    const Meaning meaning = scope.find(name);
    return meaning.kind == kind ? std::optional(meaning.index) : std::nullopt;
  }

  Model model;
  Scope scope;

 private:
  using Call = std::pair<std::size_t, std::vector<Id>>;  ///< A function's statement, and its arguments.

  struct Frame {
    const Formula* formula = nullptr;
    Call call;
    std::size_t next = 0;
  };

  void define_names(std::span<const Definition> parameters) {
    for (std::size_t index = 0; index < formulas_.size(); ++index) {
      const Formula& formula = formulas_[index];
      const Definition definition{std::string(formula.name), place_of(text_, formula.name)};
      if (formula.kind != Statement::Kind::rate) {
        const bool helper = formula.kind == Statement::Kind::helper;
        scope.define(definition, {helper ? Meaning::Kind::helper : Meaning::Kind::function, index});
        continue;
      }
      if (model.states.size() == kMaxStates)
        text::refuse(definition.place, fmt::format("there are more states than the limit of {}", kMaxStates));
      scope.define(definition, {Meaning::Kind::state, model.states.size()});
      model.states.emplace_back().name = definition.name;
      rate_formulas_.push_back(index);
    }
    if (model.states.empty())
      text::refuse(text_.place(), "there is no differential equation",
                   "Write one as `x' = ...` or `dx/dt = ...`.");
    for (const Definition& parameter : parameters) {
      scope.define(parameter, {Meaning::Kind::parameter, model.parameters.size()});
      model.parameters.push_back(parameter.name);
    }
  }

  [[nodiscard]] Varies varies(Meaning meaning) const {
    if (meaning.is_formula()) return varies_[meaning.index];
    if (meaning.kind == Meaning::Kind::time) return Varies::with_time;
    return meaning.kind == Meaning::Kind::state ? Varies::with_states : Varies::with_parameters;
  }

  // Runs the formula on graph nodes. Calls go on a stack of our own, and each distinct one is run once.
  Id expand(const Formula& formula, const text::Passage& text) {
    std::vector<Frame> frames{{&formula, {}}};
    std::vector<Id> stack;
    const auto place = [&] { return place_of(text, formula.body[frames.front().next - 1].token.text); };
    for (;;) {
      Frame& frame = frames.back();
      if (frame.next == frame.formula->body.size()) {
        if (frames.size() == 1) return stack.back();
        calls_.emplace(std::move(frame.call), stack.back());
        frames.pop_back();
        continue;
      }
      const Instruction& instruction = frame.formula->body[frame.next];
      const Meaning meaning = frame.formula->meanings[frame.next++];
      if (++operations_ > kMaxOperations) refuse_size(place());
      const auto operands = std::span(stack).last(instruction.operands);
      std::optional<Id> value;
      if (meaning.kind == Meaning::Kind::function) {
        Call call{meaning.index, {operands.begin(), operands.end()}};
        if (const auto known = calls_.find(call); known != calls_.end())
          value = known->second;
        else
          frames.push_back({&formulas_[meaning.index], std::move(call)});
      } else {
        value = meaning.kind == Meaning::Kind::argument ? frame.call.second[meaning.index]
                                                        : evaluate(instruction.token, meaning, operands);
        if (is_never_finite(*value)) never_finite_.try_emplace(*value, place());
      }
      stack.resize(stack.size() - instruction.operands);
      if (value) stack.push_back(*value);
    }
  }

  Id evaluate(const Token& token, Meaning meaning, std::span<const Id> operands) {
    Graph& graph = model.graph;
    switch (meaning.kind) {
      case Meaning::Kind::time:
        return graph.input(Model::kTimeInput);
      case Meaning::Kind::pi:
        return graph.constant(std::numbers::pi);
      case Meaning::Kind::builtin:
        return apply_builtin(graph, static_cast<Op>(meaning.index), operands);
      case Meaning::Kind::state:
        return graph.input(Model::state_input(meaning.index));
      case Meaning::Kind::parameter:
        return graph.input(model.parameter_input(meaning.index));
      case Meaning::Kind::helper:
        return values_[meaning.index];
      default:
        if (operands.empty()) return graph.constant(token.value);
        if (operands.size() == 1) return apply_prefix(token.kind, {&graph, operands[0]}).id;
        return apply_infix(token.kind, {&graph, operands[0]}, {&graph, operands[1]}).id;
    }
  }

  [[nodiscard]] bool is_never_finite(Id id) const {
    const Node& node = model.graph[id];
    if (node.op == Op::constant) return !std::isfinite(node.value);
    return node.op == Op::divide && model.graph.is(node.operands[1], 0);
  }

  // Such a value is a mistake only if it is left in the result: `if` may have thrown it away.
  void check_finite(std::span<const Id> roots) const {
    if (never_finite_.empty()) return;
    for (const Id id : model.graph.reachable(roots)) {
      if (const auto found = never_finite_.find(id); found != never_finite_.end()) {
        text::refuse(found->second, "the value of this is not a finite number",
                     "Look for a division by zero, an overflow, or a root or logarithm outside its domain.");
      }
    }
  }

  text::Passage text_;
  std::vector<Formula> formulas_;
  std::vector<std::size_t> rate_formulas_;
  std::vector<Id> values_;
  std::vector<Varies> varies_;
  std::map<Call, Id> calls_;
  std::unordered_map<Id, text::Place> never_finite_;
  std::size_t operations_ = 0;
};

Equations::Equations(const text::Passage& text, std::span<const Definition> parameters)
    : builder_(std::make_unique<Builder>(text, parameters)) {}
Equations::Equations(Equations&& other) noexcept = default;
Equations& Equations::operator=(Equations&& other) noexcept = default;
Equations::~Equations() = default;

Model& Equations::model() { return builder_->model; }
const Model& Equations::model() const { return builder_->model; }

Id Equations::expression(const text::Passage& text, Uses uses) { return builder_->expression(text, uses); }

std::optional<std::size_t> Equations::find_state(std::string_view name) const {
  return builder_->find(name, Meaning::Kind::state);
}

std::optional<std::size_t> Equations::find_parameter(std::string_view name) const {
  return builder_->find(name, Meaning::Kind::parameter);
}

text::Place Equations::state_place(std::size_t state) const { return builder_->state_place(state); }

std::optional<text::Place> Equations::time_place() const { return builder_->time_place(); }

}  // namespace ecosweep::model
