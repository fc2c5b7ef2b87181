// The rules are those of XPPAUT's parser (G. B. Ermentrout, parserslow2.c).
#include "model/xppaut/formula.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numbers>
#include <utility>

#include "model/language/equations.hpp"
#include "model/language/lexer.hpp"
#include "model/xppaut/lines.hpp"
#include "text/text.hpp"

namespace ecosweep::model::xppaut {
namespace {

// How tightly translated text holds together in the equation language.
enum class Hold : std::uint8_t { logic, comparison, sum, product, sign, power, atom };

// XPPAUT has three levels, each read from left to right. So `a+b>c` is `a+(b>c)`, and `a^b^c` is `(a^b)^c`.
enum Priority : std::uint8_t { kAdding, kMultiplying, kRaising, kOperand };

struct Operator {
  std::string_view sign;
  Priority priority;
  std::string_view written;
  Hold hold, left, right;
  std::optional<Op> arithmetic = {};
};

constexpr Operator comparing(std::string_view sign, std::string_view written) {
  return {sign, kRaising, written, Hold::comparison, Hold::sum, Hold::sum};
}

constexpr auto kOperators = std::to_array<Operator>({
    {"+", kAdding, " + ", Hold::sum, Hold::sum, Hold::product, Op::add},
    {"-", kAdding, " - ", Hold::sum, Hold::sum, Hold::product, Op::subtract},
    {"|", kAdding, " or ", Hold::logic, Hold::comparison, Hold::comparison},
    {"**", kRaising, "^", Hold::power, Hold::atom, Hold::atom, Op::power},
    {"^", kRaising, "^", Hold::power, Hold::atom, Hold::atom, Op::power},
    {"*", kMultiplying, "*", Hold::product, Hold::product, Hold::power, Op::multiply},
    {"/", kMultiplying, "/", Hold::product, Hold::product, Hold::power, Op::divide},
    {"&", kMultiplying, " and ", Hold::logic, Hold::comparison, Hold::comparison},
    comparing("<=", " <= "),
    comparing(">=", " >= "),
    comparing("==", " == "),
    comparing("!=", " != "),
    comparing("<", " < "),
    comparing(">", " > "),
});

using Pair = std::pair<std::string_view, std::string_view>;

constexpr auto kRewrittenFunctions = std::to_array<Pair>(
    {{"heav", "({} >= 0)"}, {"flr", "floor({})"}, {"ceil", "(-floor(-({})))"}, {"erfc", "(1 - erf({}))"}});

constexpr auto kRefusedFunctions = std::to_array<Pair>({{"delay", "a delay"},
                                                        {"del_shft", "a delay"},
                                                        {"ran", "noise"},
                                                        {"normal", "noise"},
                                                        {"poisson", "noise"},
                                                        {"besselj", "a Bessel function"},
                                                        {"bessely", "a Bessel function"},
                                                        {"besseli", "a Bessel function"},
                                                        {"lgamma", "the gamma function"},
                                                        {"ishift", "indirect addressing"},
                                                        {"set", "an assignment"},
                                                        {"hom_bcs", "a boundary condition"}});

struct Text {
  std::string text;
  Hold hold = Hold::atom;
  std::optional<double> value = {};  ///< If it is made of numbers and plain parameters.
  bool bare_comparison = false;      ///< Whether it is a comparison that was typed without brackets.
};

class Translator {
 public:
  Translator(const text::Passage& formula, std::span<const std::string> arguments, Context& context)
      : formula_(formula), text_(formula.text()), context_(context) {
    for (const std::string& name : arguments) arguments_.emplace(text::caseless_name(name), name);
  }

  std::string run() {
    Text whole = expression(kAdding);
    if (at_ < text_.size()) fail_here("an operator");
    return std::move(whole.text);
  }

 private:
  bool accept(std::string_view word) {
    const bool found = std::ranges::equal(text_.substr(at_, word.size()), word,
                                          [](unsigned char a, char b) { return std::tolower(a) == b; });
    at_ += found ? word.size() : 0;
    return found;
  }

  void expect(std::string_view word) {
    if (!accept(word)) fail_here(fmt::format("`{}`", word));
  }

  [[noreturn]] void fail_here(std::string_view expected) const {
    text::refuse(formula_.place(at_), fmt::format("expected {}", expected),
                 at_ < text_.size() ? "Look for a missing `*`, or a bracket too many or too few."
                                    : "To continue a line, end it with a backslash.");
  }

  void spend(std::size_t operations) {
    context_.operations += operations;
    if (context_.operations > kMaxOperations) refuse_size(formula_.place(at_));
  }

  // Copying long text is charged too, so that no formula takes quadratic time.
  std::string held(Text part, Hold hold) {
    constexpr std::size_t kBytesPerOperation = 256;
    if (part.hold >= hold) return std::move(part.text);
    spend(part.text.size() / kBytesPerOperation);
    return "(" + part.text + ")";
  }

  Text combine(Text left, const Operator& op, Text right) {
    Text result{{}, op.hold, std::nullopt, op.hold == Hold::comparison};
    if (op.arithmetic && left.value && right.value)
      result.value = operation(*op.arithmetic).value(*left.value, *right.value, 0);
    result.text = held(std::move(left), op.left);
    result.text.append(op.written).append(held(std::move(right), op.right));
    return result;
  }

  Text expression(int weakest) {
    constexpr int kDeepest = 1000;  // XPPAUT's own stack holds half as much.
    if (++depth_ > kDeepest)
      text::refuse(formula_.place(at_), "the formula is nested deeper than XPPAUT can read");
    Text left = signed_operand(weakest);
    for (;;) {
      const auto* op = std::ranges::find_if(
          kOperators, [&](const Operator& known) { return text_.substr(at_).starts_with(known.sign); });
      if (op == kOperators.end() || op->priority < weakest) break;
      const std::size_t sign = std::exchange(at_, at_ + op->sign.size());
      Text right = expression(op->priority + 1);
      if (op->arithmetic && (left.bare_comparison || right.bare_comparison)) warn_of_comparison(sign);
      left = combine(std::move(left), *op, std::move(right));
    }
    --depth_;
    return left;
  }

  void warn_of_comparison(std::size_t offset) {
    warn(context_.warnings, formula_.place(offset),
         "XPPAUT compares before it does this operation: `a+b>c` is `a+(b>c)`",
         "Add brackets to say what you mean.");
  }

  Text signed_operand(int weakest) {
    spend(1);
    const int reach = std::max<int>(weakest, kRaising);
    if (accept("+")) return expression(reach);
    if (const std::size_t sign = at_; accept("-") || accept("~")) {
      Text inner = expression(reach);
      if (inner.bare_comparison) warn_of_comparison(sign);
      const auto value = inner.value ? std::optional(-*inner.value) : std::nullopt;
      return {"-" + held(std::move(inner), Hold::power), Hold::sign, value};
    }
    if (text_.substr(at_).starts_with('(')) return bracketed();
    if (const Token number = read_number(formula_, at_); !number.text.empty()) {
      at_ += number.text.size();
      return {std::string(number.text), Hold::atom, number.value};
    }
    if (sum_index_ && accept("i'"))
      return {std::to_string(*sum_index_), *sum_index_ < 0 ? Hold::sign : Hold::atom, *sum_index_};
    const std::string_view typed = read_name();
    const std::string name = text::caseless_name(typed);
    if (const auto argument = arguments_.find(name); argument != arguments_.end())
      return with_arguments(argument->second);
    if (const auto known = context_.symbols.find(name); known != context_.symbols.end()) {
      Text use = with_arguments(reading(known->second));
      use.value = known->second.value;
      known->second.shapes_equations |= shaping_ && use.value;
      return use;
    }
    if (name == "not") return {"not " + held(expression(reach), Hold::atom), Hold::logic};
    return built_in(name, typed);
  }

  std::string_view read_name() {
    const std::string_view name = text_.substr(at_, text::name_length(text_.substr(at_)));
    if (name.empty()) fail_here("a number, a name or `(`");
    at_ += name.size();
    return name;
  }

  Text bracketed() {
    expect("(");
    Text inner = expression(kAdding);
    expect(")");
    inner.bare_comparison = false;
    return inner;
  }

  Text with_arguments(std::string call) {
    if (!accept("(")) return {std::move(call)};
    call.append("(").append(expression(kAdding).text);
    while (accept(",")) call.append(", ").append(expression(kAdding).text);
    expect(")");
    return {call + ")"};
  }

  Text built_in(const std::string& name, std::string_view typed) {
    if (name == "t") return {context_.start_time == 0 ? "t" : fmt::format("(t + {})", context_.start_time)};
    if (name == "pi") return {name};
    if (name == "sum") return sum();
    if (name == "shift") return shift();
    if (name == "if") {
      std::string choice = "if(" + bracketed().text;
      for (const std::string_view word : {"then", "else"}) {
        expect(word);
        choice.append(", ").append(bracketed().text);
      }
      return {choice + ")"};
    }
    for (const auto& [known, form] : kRewrittenFunctions) {
      if (name == known) return {fmt::format(fmt::runtime(form), held(bracketed(), Hold::sum))};
    }
    for (const auto& [known, feature] : kRefusedFunctions) {
      if (name == known) refuse_feature(place_of(formula_, typed), fmt::format("{} (`{}`)", feature, known));
    }
    if (!find_function(name)) refuse_unknown(typed);
    return with_arguments(name);
  }

  static std::string reading(const Symbol& symbol) {
    return symbol.is_folded ? fmt::format("mod({}, {})", symbol.spelling, 2 * std::numbers::pi)
                            : symbol.spelling;
  }

  [[noreturn]] void refuse_unknown(std::string_view typed) const {
    std::vector<std::string> known;
    known.reserve(context_.symbols.size());
    for (const auto& [name, symbol] : context_.symbols) known.push_back(symbol.spelling);
    std::ranges::sort(known);
    text::refuse(
        place_of(formula_, typed), fmt::format("unknown name `{}`", typed),
        text::did_you_mean(typed, known, "Declare it with `par`. Formulas cannot use an `aux` quantity."));
  }

  // XPPAUT cuts off the fraction.
  long whole_constant(std::string_view then) {
    const text::Place place = formula_.place(at_);
    const bool outer = std::exchange(shaping_, true);
    const std::optional<double> value = expression(kAdding).value;
    shaping_ = outer;
    expect(then);
    if (!value || !(std::abs(*value) <= kMaxOperations)) {
      text::refuse(place, "this must be a modest whole number that is known before the run",
                   "Use only numbers, parameters, `i'` and + - * / ^ here.");
    }
    return static_cast<long>(*value);
  }

  Text sum() {
    expect("(");
    const long first = whole_constant(",");
    const long last = whole_constant(")");
    expect("of");
    const std::size_t body = at_;
    const std::optional<long> outer = sum_index_;
    sum_index_ = first;
    Text total = bracketed();
    for (long index = first + 1; index <= last; ++index) {
      at_ = body;
      sum_index_ = index;
      Text term = bracketed();
      total = combine(std::move(total), kOperators[0], std::move(term));
      if (total.text.size() > text::kMaxFileBytes) refuse_size(formula_.place(body));
    }
    sum_index_ = outer;
    return first <= last ? total : Text{"0", Hold::atom, 0};
  }

  Text shift() {
    expect("(");
    const std::string_view typed = read_name();
    const auto known = context_.symbols.find(text::caseless_name(typed));
    if (known == context_.symbols.end()) refuse_unknown(typed);
    expect(",");
    const long distance = whole_constant(")");
    const std::vector<const Symbol*>* row = known->second.row;
    const long index = static_cast<long>(known->second.index) + distance;
    if (row == nullptr || index < 0 || index >= std::ssize(*row)) {
      text::refuse(place_of(formula_, typed),
                   fmt::format("nothing is declared {} places from `{}`", distance, typed),
                   "Check the limits of the `sum`.");
    }
    return {reading(*(*row)[index])};
  }

  const text::Passage& formula_;
  std::string_view text_;
  Context& context_;
  std::unordered_map<std::string, std::string> arguments_;
  std::size_t at_ = 0;
  int depth_ = 0;
  std::optional<long> sum_index_;
  bool shaping_ = false;
};

}  // namespace

std::string free_spelling(std::string_view name) {
  return fmt::format("{}{}", name, name == "and" || name == "or" || name == "floor" ? "_" : "");
}

std::string translate(const text::Passage& formula, std::span<const std::string> arguments,
                      Context& context) {
  return Translator(formula, arguments, context).run();
}

}  // namespace ecosweep::model::xppaut
