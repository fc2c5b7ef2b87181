#include "sweep/file/pick.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ecosweep/errors.hpp"
#include "sweep/file/overrides.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

struct Target {
  std::string typed;
  std::string name;  ///< As in the result file.
  double value = 0;

  [[noreturn]] void refuse(std::string_view why) const {
    throw InputError(fmt::format("--at {}: {}", typed, why));
  }
};

// `x` and `initial.x` both mean `initial_x`.
std::string name_in_result(const Plan& plan, const Override& typed, const Target& target) {
  std::vector<std::string> names;
  std::string meant;
  const std::string wanted = text::normal_name(
      typed.path.size() == 2 && typed.path[0] == "initial" ? "initial_" + typed.path[1] : typed.path.back());
  const auto consider = [&](const auto& quantities) {
    for (const auto& quantity : quantities) {
      names.push_back(quantity.name);
      const bool by_own_name = meant.empty() && text::normal_name(quantity.long_name) == wanted;
      if (by_own_name || text::normal_name(quantity.name) == wanted) meant = quantity.name;
    }
  };
  consider(plan.parameter_dimensions);
  consider(plan.start_dimensions);
  consider(plan.sampled_values);
  if (!meant.empty()) return meant;
  const std::string choices =
      names.empty() ? "Nothing does." : fmt::format("Choose from {}.", list_of(names));
  target.refuse(fmt::format("`{}` does not vary in this sweep. {} --set changes a fixed value.",
                            typed.path.back(), text::did_you_mean(wanted, names, choices)));
}

std::vector<Target> read_targets(const Plan& plan, std::span<const std::string> picks) {
  std::vector<Target> targets;
  for (const std::string& typed : picks) {
    Target target{typed, {}};
    Override parsed;
    try {
      parsed = parse_override(typed);
    } catch (const InputError&) {
      target.refuse("this is not NAME=VALUE. Write, for example, --at m=0.5");
    }
    if (parsed.value.kind != Value::Kind::number || !std::isfinite(parsed.value.number))
      target.refuse("the value must be a finite number");
    target.value = parsed.value.number;
    target.name = name_in_result(plan, parsed, target);
    std::erase_if(targets, [&](const Target& earlier) { return earlier.name == target.name; });
    targets.push_back(target);
  }
  return targets;
}

// Adds the square of each value's distance from the target, as a share of their range.
void add_distances(std::span<const double> values, double target, bool logarithmic,
                   std::vector<double>& sums) {
  const auto [least, most] = std::ranges::minmax(values);
  const auto place = [&](double value) { return logarithmic ? std::log(std::abs(value)) : value; };
  const double centre = place(std::clamp(target, least, most));
  const double range = least < most ? place(most) - place(least) : 1;
  sums.resize(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) sums[i] += std::pow((place(values[i]) - centre) / range, 2);
}

std::size_t nearest_of(const std::vector<double>& distances) {
  return static_cast<std::size_t>(std::ranges::min_element(distances) - distances.begin());
}

std::string fixing(bool is_start, const std::string& name, double value) {
  return fmt::format("{}.{}={:.17e}", is_start ? "initial" : "parameters", name, value);
}

void fix_axes(const Plan& plan, std::span<const Target> targets, std::vector<std::string>& overrides) {
  for (const bool is_start : {false, true}) {
    for (const Dimension& axis : is_start ? plan.start_dimensions : plan.parameter_dimensions) {
      const auto target = std::ranges::find(targets, axis.name, &Target::name);
      if (axis.values.empty() || target == targets.end()) continue;
      std::vector<double> distances;
      add_distances(axis.values, target->value, axis.logarithmic, distances);
      overrides.push_back(fixing(is_start, axis.long_name, axis.values[nearest_of(distances)]));
    }
  }
}

// The sampled and tabled values of the parameters, or of the starts, along the dimension that they share.
class Samples {
 public:
  Samples(const Plan& plan, bool of_starts) : plan_(plan), of_starts_(of_starts) {
    for (const SampledValue& value : plan.sampled_values)
      if (value.is_start == of_starts) values_.push_back(value);
  }

  void fix(std::span<const Target> targets, std::vector<std::string>& overrides) const {
    const std::optional<std::uint64_t> chosen = choose(targets);
    if (!chosen) return;
    const std::vector<double> row = row_at(*plan_.make_cursor(), *chosen);
    for (const SampledValue& value : values_)
      overrides.push_back(fixing(of_starts_, value.long_name, row[value.index]));
  }

 private:
  [[nodiscard]] const Dimension& dimension() const {
    return (of_starts_ ? plan_.start_dimensions : plan_.parameter_dimensions).back();
  }

  // The shared dimension is the last, so its indices are also those of the first points or starts.
  std::vector<double> row_at(Cursor& cursor, std::uint64_t index) const {
    std::vector<double> parameters(plan_.model.parameters.size());
    cursor.parameters(of_starts_ ? 0 : index, parameters);
    if (!of_starts_) return parameters;
    std::vector<double> state(plan_.model.states.size());
    cursor.start(index, parameters, state);
    return state;
  }

  void require_fixed_ranges(const Target& target) const {
    const std::size_t first_start = plan_.parameter_dimensions.size();
    for (const SampledValue& value : values_) {
      for (const std::size_t number : value.dimensions) {
        const Dimension& other = number < first_start ? plan_.parameter_dimensions[number]
                                                      : plan_.start_dimensions[number - first_start];
        if (&other == &dimension() || other.size == 1) continue;
        target.refuse(fmt::format("the samples of `{}` depend on `{}`; fix that with --at too",
                                  value.long_name, other.name));
      }
    }
  }

  [[nodiscard]] std::optional<std::uint64_t> choose(std::span<const Target> targets) const {
    if (values_.empty()) return std::nullopt;
    const std::uint64_t size = dimension().size;
    if (const auto target = std::ranges::find(targets, dimension().name, &Target::name);
        target != targets.end()) {
      require_fixed_ranges(*target);
      const double number = target->value;
      if (number != std::floor(number) || number < 0 || number >= static_cast<double>(size))
        target->refuse(fmt::format("give a whole number from 0 to {}", size - 1));
      return static_cast<std::uint64_t>(number);
    }
    std::vector<double> distances;
    const std::unique_ptr<Cursor> cursor = plan_.make_cursor();
    for (const SampledValue& value : values_) {
      const auto target = std::ranges::find(targets, value.name, &Target::name);
      if (target == targets.end()) continue;
      require_fixed_ranges(*target);
      std::vector<double> column(size);
      for (std::uint64_t i = 0; i < size; ++i) column[i] = row_at(*cursor, i)[value.index];
      add_distances(column, target->value, value.logarithmic, distances);
    }
    return distances.empty() ? std::nullopt : std::optional(nearest_of(distances));
  }

  const Plan& plan_;
  bool of_starts_;
  std::vector<SampledValue> values_;
};

}  // namespace

Plan pick(Plan plan, std::span<const std::string> picks, const Reload& reload) {
  const std::vector<Target> targets = read_targets(plan, picks);
  // Fixing values makes settings idle, which is nothing to warn of.
  std::vector<std::string> warnings = plan.warnings;
  std::vector<std::string> overrides;
  std::size_t applied = 0;
  const auto apply = [&] {
    if (std::exchange(applied, overrides.size()) != overrides.size()) plan = reload(overrides);
  };
  // The range of a sampled value may depend on what comes before it here.
  fix_axes(plan, targets, overrides);
  apply();
  for (const bool of_starts : {false, true}) {
    Samples(plan, of_starts).fix(targets, overrides);
    apply();
  }
  plan.warnings = std::move(warnings);
  return plan;
}

}  // namespace ecosweep::sweep
