// A validated sweep: the model, the settings, and the parameters and start that belong to each index.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/model.hpp"

namespace ecosweep::sweep {

/// Verdicts rest on Newton's method and on loops integrated as finely as each needs, so transients can be
/// coarse.
inline constexpr double kDefaultTolerance = 1e-6;
/// With `until` the state itself is the result.
inline constexpr double kDefaultUntilTolerance = 1e-9;
inline constexpr std::uint64_t kDefaultMaxSteps = 2'000'000;

struct Settings {
  double tolerance = kDefaultTolerance;
  std::uint64_t max_steps = kDefaultMaxSteps;
  double max_time = std::numeric_limits<double>::infinity();
  std::optional<double> until;
  std::uint64_t seed = 0;
  bool store_final_state = false;  ///< Always set with `until`.
  bool store_verdict_time = false;
  bool store_rule = false;
};

/// One dimension of the result.
struct Dimension {
  std::string name;       ///< As in the result file: `m`, `parameter_state`, `initial_x`, `point`, `sample`.
  std::string long_name;  ///< As typed.
  std::uint64_t size = 0;
  std::vector<double> values;  ///< Empty for `point` and `sample`.
  bool logarithmic = false;
};

/// A sampled or tabled value, which the result stores along `point` or `sample`.
struct SampledValue {
  std::string name;       ///< As in the result file.
  std::string long_name;  ///< As typed.
  bool is_start = false;
  std::size_t index = 0;  ///< Of the state or the parameter.
  /// The dimensions that it varies along, in increasing order, numbered through the parameter dimensions and
  /// then the start dimensions.
  std::vector<std::size_t> dimensions;
  bool logarithmic = false;
};

/// Turns indices into values. Points and starts are numbered through their dimensions, the last fastest.
/// It keeps scratch space: give each thread its own.
class Cursor {
 public:
  virtual ~Cursor() = default;
  /// Every parameter of the model at a point, fixed and derived ones included.
  virtual void parameters(std::uint64_t point, std::span<double> values) = 0;
  /// One start at the point that has these parameters.
  virtual void start(std::uint64_t start, std::span<const double> parameters, std::span<double> state) = 0;
};

struct Plan {
  std::string title;
  model::Model model;
  /// For each parameter of the model, its value if that is the same at every point.
  std::vector<std::optional<double>> fixed_parameters;
  /// For each parameter that has no axis or samples of its own, its expression in the model's graph.
  std::vector<std::optional<model::Id>> derived_parameters;
  Settings settings;
  std::vector<Dimension> parameter_dimensions;
  std::vector<Dimension> start_dimensions;
  std::vector<SampledValue> sampled_values;
  std::string text;  ///< A self-contained sweep file that gives this plan again.
  /// How each parameter and each start of the model was given, for people to read.
  std::vector<std::string> parameter_texts;
  std::vector<std::string> start_texts;
  std::optional<double> xppaut_total;  ///< For a model from an .ode file, how long XPPAUT would integrate it.
  std::vector<std::string> warnings;
  std::function<std::unique_ptr<Cursor>()> make_cursor;

  [[nodiscard]] std::uint64_t point_count() const { return cell_count(parameter_dimensions); }
  [[nodiscard]] std::uint64_t start_count() const { return cell_count(start_dimensions); }

 private:
  static std::uint64_t cell_count(const std::vector<Dimension>& dimensions) {
    std::uint64_t count = 1;
    for (const Dimension& dimension : dimensions) count *= dimension.size;
    return count;
  }
};

}  // namespace ecosweep::sweep
