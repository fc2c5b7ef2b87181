// The table of operations: all that is known of a function or an operator stands in one row.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

namespace ecosweep::model {

struct Term;
struct Change;
struct Recurrence;

/// Each has a row in operations.cpp. Their order means nothing.
// clang-format off
enum class Op : std::uint8_t {
  constant, input, negate, add, subtract, multiply, divide, power,
  sqrt, exp, expm1, log, log1p, log10, sin, cos, tan, asin, acos, atan, atan2, sinh, cosh, tanh, erf,
  abs, sign, floor, min, max, mod, less, less_equal, equal, select,
};
// clang-format on

enum Trait : std::uint8_t {
  kRational = 1U << 0U,      ///< Polynomials and their quotients are made of these.
  kCommutes = 1U << 1U,      ///< Its operands may change places.
  kCompares = 1U << 2U,      ///< It is worth 1 or 0.
  kCorner = 1U << 3U,        ///< Its slope jumps.
  kJump = 1U << 4U,          ///< Its value jumps.
  kChains = 1U << 5U,        ///< A call may have more arguments, which are taken from the left.
  kLeavesZero = 1U << 6U,    ///< It is 0 at 0, with slope 1.
  kInexactZeros = 1U << 7U,  ///< Near its zeros, the rounding of its operand is all its value.
};

struct Operation {
  Op op = Op::constant;
  std::string_view name;  ///< What equations call it. Empty for what is written as a sign.
  int operands = 0;
  unsigned traits = 0;
  /// Its meaning. Compiled code is tested against this.
  double (*value)(double a, double b, double c) = nullptr;
  /// How it changes with its operands. Null where it is constant between its jumps.
  Term (*slope)(const Change&) = nullptr;
  /// The next coefficient of its Taylor series. Without one, ensembles take Runge-Kutta steps.
  Term (*taylor)(const Recurrence&) = nullptr;
  /// Its name in the C library, and the error bound in the name of SLEEF's vector routine. Empty for what
  /// jit/arithmetic.cpp builds from instructions.
  std::string_view routine = {}, error_bound = {};
};

std::span<const Operation> operations();
const Operation& operation(Op op);
/// The operation that equations call by this name.
std::optional<Op> find_function(std::string_view name);

inline int operand_count(Op op) { return operation(op).operands; }
/// Whether `op` has any of `traits`.
inline bool has(Op op, unsigned traits) { return (operation(op).traits & traits) != 0; }

}  // namespace ecosweep::model
