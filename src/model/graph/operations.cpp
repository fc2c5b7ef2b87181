#include "model/graph/operations.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "model/graph/series.hpp"

namespace ecosweep::model {
namespace {

// The Taylor rules that two rows share (Jorba and Zou 2005).
Term next_of_logarithm(const Recurrence& s, double offset) {
  const Term known = s.convolve(s.c, s.a, s.k, 1, s.k - 1, true);
  return (s.a[s.k] - known * (1 / static_cast<double>(s.k))) * (1 / (offset == 0 ? s.a[0] : offset + s.a[0]));
}

// The companion is the derivative: the cosine, or minus the sine.
Term next_of_wave(const Recurrence& s, Op op) {
  s.companion.push_back(s.k > 1 ? -s.chain(s.c, s.k - 1)
                                : (op == Op::sin ? call(Op::cos, s.a[0]) : -call(Op::sin, s.a[0])));
  return s.chain(s.companion, s.k);
}

#define VALUE(formula) \
  [](double a, [[maybe_unused]] double b, [[maybe_unused]] double c) -> double { return formula; }
#define SLOPE(formula)                             \
  [](const Change& change) {                       \
    const auto& [f, a, b, c, da, db, dc] = change; \
    return formula;                                \
  }
#define TAYLOR(formula) [](const Recurrence& s) { return formula; }

// clang-format off
constexpr auto kRows = std::to_array<Operation>({
    {Op::constant, "", 0, kRational},
    {Op::input, "", 0, kRational},
    {Op::negate, "", 1, kRational, VALUE(-a), SLOPE(-1 * da), TAYLOR(-s.a[s.k])},
    {Op::add, "", 2, kRational | kCommutes, VALUE(a + b), SLOPE(da + db), TAYLOR(s.a[s.k] + s.b[s.k])},
    {Op::subtract, "", 2, kRational, VALUE(a - b), SLOPE(da - db), TAYLOR(s.a[s.k] - s.b[s.k])},
    {Op::multiply, "", 2, kRational | kCommutes, VALUE(a * b), SLOPE(da * b + a * db),
     TAYLOR(&s.a == &s.b ? s.square(s.a, 0) : s.convolve(s.a, s.b, s.k, 0, s.k))},
    {Op::divide, "", 2, kRational, VALUE(a / b), SLOPE((da - f * db) / b),
     TAYLOR((s.a[s.k] - s.convolve(s.b, s.c, s.k, 1, s.k)) * (1 / s.b[0]))},
    // At a base of zero the slope is the limit, not 0/0. The series is that of a constant power: a c' = b c a'.
    {Op::power, "", 2, 0, VALUE(std::pow(a, b)),
     SLOPE(select(equal(b, 0), f.number(0), b * call(Op::power, a, b - 1)) * da +
           select(equal(f, 0), f.number(0), f * call(Op::log, a)) * db),
     TAYLOR(((s.b[0] + 1) * s.chain(s.c, s.k) - s.convolve(s.a, s.c, s.k, 1, s.k)) * (1 / s.a[0])), "pow", "u10"},

    {Op::sqrt, "sqrt", 1, 0, VALUE(std::sqrt(a)), SLOPE(0.5 / f * da),
     TAYLOR((s.a[s.k] - s.square(s.c, 1)) * (0.5 / s.c[0]))},
    {Op::exp, "exp", 1, 0, VALUE(std::exp(a)), SLOPE(f * da), TAYLOR(s.chain(s.c, s.k)), "exp", "u10"},
    {Op::expm1, "expm1", 1, kLeavesZero | kInexactZeros, VALUE(std::expm1(a)), SLOPE((f + 1) * da),
     [](const Recurrence& s) {
       s.companion.push_back(s.k == 1 ? s.c[0] + 1 : s.c[s.k - 1]);
       return s.chain(s.companion, s.k);
     }, "expm1", "u10"},
    {Op::log, "log", 1, 0, VALUE(std::log(a)), SLOPE(1 / a * da), TAYLOR(next_of_logarithm(s, 0)), "log", "u35"},
    {Op::log1p, "log1p", 1, kLeavesZero, VALUE(std::log1p(a)), SLOPE(1 / (1 + a) * da),
     TAYLOR(next_of_logarithm(s, 1)), "log1p", "u10"},
    {Op::log10, "log10", 1, 0, VALUE(std::log10(a)), SLOPE(std::numbers::log10e / a * da), nullptr, "log10", "u10"},
    {Op::sin, "sin", 1, kLeavesZero | kInexactZeros, VALUE(std::sin(a)), SLOPE(call(Op::cos, a) * da),
     TAYLOR(next_of_wave(s, Op::sin)), "sin", "u35"},
    {Op::cos, "cos", 1, kInexactZeros, VALUE(std::cos(a)), SLOPE(-call(Op::sin, a) * da),
     TAYLOR(next_of_wave(s, Op::cos)), "cos", "u35"},
    {Op::tan, "tan", 1, kLeavesZero | kInexactZeros, VALUE(std::tan(a)), SLOPE((1 + f * f) * da), nullptr,
     "tan", "u35"},
    {Op::asin, "asin", 1, kLeavesZero, VALUE(std::asin(a)), SLOPE(1 / call(Op::sqrt, 1 - a * a) * da), nullptr,
     "asin", "u35"},
    {Op::acos, "acos", 1, 0, VALUE(std::acos(a)), SLOPE(-1 / call(Op::sqrt, 1 - a * a) * da), nullptr,
     "acos", "u35"},
    {Op::atan, "atan", 1, kLeavesZero, VALUE(std::atan(a)), SLOPE(1 / (1 + a * a) * da), nullptr, "atan", "u35"},
    {Op::atan2, "atan2", 2, 0, VALUE(std::atan2(a, b)), SLOPE((da * b - a * db) / (a * a + b * b)), nullptr,
     "atan2", "u35"},
    {Op::sinh, "sinh", 1, kLeavesZero, VALUE(std::sinh(a)), SLOPE(call(Op::cosh, a) * da), nullptr, "sinh", "u10"},
    {Op::cosh, "cosh", 1, 0, VALUE(std::cosh(a)), SLOPE(call(Op::sinh, a) * da), nullptr, "cosh", "u10"},
    {Op::tanh, "tanh", 1, kLeavesZero | kInexactZeros, VALUE(std::tanh(a)), SLOPE((1 - f * f) * da), nullptr,
     "tanh", "u35"},
    {Op::erf, "erf", 1, 0, VALUE(std::erf(a)), SLOPE(2 * std::numbers::inv_sqrtpi * call(Op::exp, -(a * a)) * da),
     nullptr, "erf", "u10"},

    {Op::abs, "abs", 1, kCorner, VALUE(std::abs(a)), SLOPE(call(Op::sign, a) * da)},
    {Op::sign, "sign", 1, kJump, VALUE(static_cast<double>(a > 0) - static_cast<double>(a < 0))},
    {Op::floor, "floor", 1, kJump, VALUE(std::floor(a))},
    // Like the processor's own minimum and maximum, these give the second operand if either is not a number.
    {Op::min, "min", 2, kCorner | kChains, VALUE(a < b ? a : b), SLOPE(select(a < b, da, db))},
    {Op::max, "max", 2, kCorner | kChains, VALUE(a > b ? a : b), SLOPE(select(b < a, da, db))},
    // It has the divisor's sign.
    {Op::mod, "mod", 2, kJump, VALUE(a - b * std::floor(a / b)), SLOPE(da - db * call(Op::floor, a / b))},
    {Op::less, "", 2, kJump | kCompares, VALUE(a < b)},
    {Op::less_equal, "", 2, kJump | kCompares, VALUE(a <= b)},
    {Op::equal, "", 2, kJump | kCompares | kCommutes, VALUE(a == b)},
    // Any jump is that of the comparison under it.
    {Op::select, "if", 3, 0, VALUE(a != 0 ? b : c), SLOPE(select(a, db, dc))},
});
// clang-format on

#undef VALUE
#undef SLOPE
#undef TAYLOR

constexpr auto kRowOf = [] {
  std::array<const Operation*, kRows.size()> rows{};
  for (const Operation& row : kRows) rows.at(static_cast<std::size_t>(row.op)) = &row;
  return rows;
}();

}  // namespace

std::span<const Operation> operations() { return kRows; }

const Operation& operation(Op op) { return *kRowOf[static_cast<std::size_t>(op)]; }

std::optional<Op> find_function(std::string_view name) {
  const auto* row = std::ranges::find(kRows, name == "ln" ? "log" : name, &Operation::name);
  if (name.empty() || row == kRows.end()) return std::nullopt;
  return row->op;
}

}  // namespace ecosweep::model
