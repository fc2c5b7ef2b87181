#pragma once

#include <optional>
#include <string>
#include <vector>

namespace ecosweep::cli {

struct PlotArguments {
  std::string result;
  std::string output = {};
  std::vector<std::string> at = {};
  std::string show = {};
  std::string state = {};
  std::string panels = {};
  std::string size = {};
  std::optional<double> dpi = {};
};

/// Does what `ecosweep plot` does.
int plot_result(const PlotArguments& arguments);

}  // namespace ecosweep::cli
