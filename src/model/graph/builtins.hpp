#pragma once

#include <array>
#include <string_view>

#include "model/graph/graph.hpp"

namespace ecosweep::model {

struct BuiltinFunction {
  std::string_view name;
  Op op;
};

/// Each takes as many arguments as its operation has operands; `min` and `max` also take more.
inline constexpr auto kBuiltinFunctions = std::to_array<BuiltinFunction>(
    {{"sqrt", Op::sqrt},   {"exp", Op::exp},     {"expm1", Op::expm1}, {"log", Op::log},
     {"ln", Op::log},      {"log1p", Op::log1p}, {"log10", Op::log10}, {"sin", Op::sin},
     {"cos", Op::cos},     {"tan", Op::tan},     {"asin", Op::asin},   {"acos", Op::acos},
     {"atan", Op::atan},   {"sinh", Op::sinh},   {"cosh", Op::cosh},   {"tanh", Op::tanh},
     {"erf", Op::erf},     {"abs", Op::abs},     {"sign", Op::sign},   {"floor", Op::floor},
     {"atan2", Op::atan2}, {"min", Op::min},     {"max", Op::max},     {"mod", Op::mod},
     {"if", Op::select}});

}  // namespace ecosweep::model
