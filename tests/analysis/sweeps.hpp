// Sweeps for the tests, from a few words each.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "sweep/file/load.hpp"

namespace ecosweep::analysis {

/// Each part holds lines separated by semicolons. `model` is the rest of the [model] section.
inline sweep::Plan plan_of(std::string_view equations, std::string_view parameters, std::string_view initial,
                           std::string_view model = "") {
  std::string text = fmt::format("[model];{};equations = ''';{};''';[parameters];{};[initial];{};", model,
                                 equations, parameters, initial);
  std::ranges::replace(text, ';', '\n');
  return sweep::load_text(text);
}

inline sweep::Plan catalogue_plan(std::string_view name, const std::vector<std::string>& overrides = {}) {
  return sweep::load_text(fmt::format("[model]\nname = '{}'\n", name), overrides);
}

inline std::string axis(std::string_view name, double from, double to, int points = 11) {
  return fmt::format("{}={{ from = {}, to = {}, points = {} }}", name, from, to, points);
}

}  // namespace ecosweep::analysis
