#include "model/graph/print.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <variant>

namespace ecosweep::model {
namespace {

enum class Level : std::uint8_t { comparison, sum, product, sign, power, atom };

// A node that must hold together at least this tightly, or else be put in brackets.
struct Operand {
  Id id = 0;
  Level level = Level::comparison;
};

using Piece = std::variant<std::string, Operand>;

struct Layout {
  Level level = Level::atom;
  std::vector<Piece> pieces;
};

struct InfixForm {
  Op op;
  std::string_view sign;
  Level level, left, right;
};

constexpr auto kInfixForms = std::to_array<InfixForm>({
    {Op::add, " + ", Level::sum, Level::sum, Level::product},
    {Op::subtract, " - ", Level::sum, Level::sum, Level::product},
    {Op::multiply, "*", Level::product, Level::product, Level::sign},
    {Op::divide, "/", Level::product, Level::product, Level::sign},
    {Op::power, "^", Level::power, Level::atom, Level::power},
    {Op::less, " < ", Level::comparison, Level::sum, Level::sum},
    {Op::less_equal, " <= ", Level::comparison, Level::sum, Level::sum},
    {Op::equal, " == ", Level::comparison, Level::sum, Level::sum},
});

std::string input_name(const Model& model, std::size_t input) {
  if (input >= model.parameter_input(0)) return model.parameters.at(input - model.parameter_input(0));
  return input == Model::kTimeInput ? "t" : model.states[input - Model::state_input(0)].name;
}

Layout lay_out(const Model& model, Id id) {
  const Node& node = model.graph[id];
  auto [a, b, c] = node.operands;
  if (node.op == Op::constant)
    return {node.value < 0 ? Level::sign : Level::atom, {fmt::format("{}", node.value)}};
  if (node.op == Op::input) return {Level::atom, {input_name(model, node.input_index())}};
  if (node.op == Op::negate) return {Level::sign, {"-", Operand{a, Level::power}}};
  if (node.op == Op::multiply && a == b) return {Level::power, {Operand{a, Level::atom}, "^2"}};
  if (const auto* form = std::ranges::find(kInfixForms, node.op, &InfixForm::op); form != kInfixForms.end()) {
    // The graph keeps no order within a sum or a product; this one needs fewer brackets.
    if ((node.op == Op::add || node.op == Op::multiply) && model.graph[b].op == node.op) std::swap(a, b);
    return {form->level, {Operand{a, form->left}, std::string(form->sign), Operand{b, form->right}}};
  }
  Layout call{Level::atom, {std::string(operation(node.op).name)}};
  for (const Id operand : node.used()) {
    call.pieces.emplace_back(call.pieces.size() == 1 ? "(" : ", ");
    call.pieces.emplace_back(Operand{operand});
  }
  call.pieces.emplace_back(")");
  return call;
}

}  // namespace

std::string print(const Model& model, Id expression, std::size_t max_length) {
  std::string text;
  std::vector<Piece> waiting{Operand{expression}};
  while (!waiting.empty()) {
    const Piece piece = std::move(waiting.back());
    waiting.pop_back();
    if (const auto* words = std::get_if<std::string>(&piece)) {
      if (text.size() + words->size() > max_length) return text + "...";
      text += *words;
      continue;
    }
    const auto& operand = std::get<Operand>(piece);
    const Layout layout = lay_out(model, operand.id);
    if (layout.level < operand.level) waiting.emplace_back(")");
    waiting.insert(waiting.end(), layout.pieces.rbegin(), layout.pieces.rend());
    if (layout.level < operand.level) waiting.emplace_back("(");
  }
  return text;
}

}  // namespace ecosweep::model
