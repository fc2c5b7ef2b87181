#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "ecosweep/errors.hpp"
#include "sweep/file/load.hpp"

namespace ecosweep::sweep {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using Numbers = std::vector<double>;

inline Plan load(const std::string& text, const std::vector<std::string>& overrides = {}) {
  return load_text(text, overrides);
}

/// Logistic growth with the given lines under [parameters], [initial] and [run]. The first of them is line 4.
inline std::string logistic(const std::string& parameters = "r = 1\nK = 2",
                            const std::string& initial = "x = 0.5", const std::string& run = "") {
  return "[model]\nequations = \"x' = r*x*(1 - x/K)\"\n[parameters]\n" + parameters + "\n[initial]\n" +
         initial + "\n[run]\n" + run + "\n";
}

/// One state, with this rate and these further lines.
inline std::string with_rate(const std::string& rate, const std::string& more = "") {
  return "initial.x = 1\n[model]\nequations = \"x' = " + rate + "\"\n" + more + "\n";
}

/// The message with which the text is refused.
inline std::string refusal(const std::string& text, const std::vector<std::string>& overrides = {}) {
  try {
    load(text, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "(accepted)";
}

inline Numbers parameters_at(const Plan& plan, std::uint64_t point) {
  Numbers values(plan.model.parameters.size());
  plan.make_cursor()->parameters(point, values);
  return values;
}

inline Numbers start_at(const Plan& plan, std::uint64_t point, std::uint64_t start) {
  Numbers state(plan.model.states.size());
  plan.make_cursor()->start(start, parameters_at(plan, point), state);
  return state;
}

/// One parameter at every point.
inline Numbers values_of(const Plan& plan, const std::string& name) {
  const auto index = std::ranges::find(plan.model.parameters, name) - plan.model.parameters.begin();
  Numbers values;
  for (std::uint64_t point = 0; point < plan.point_count(); ++point)
    values.push_back(parameters_at(plan, point).at(index));
  return values;
}

inline std::vector<std::string> names_of(const std::vector<Dimension>& dimensions) {
  std::vector<std::string> names(dimensions.size());
  std::ranges::transform(dimensions, names.begin(), &Dimension::name);
  return names;
}

class Folder {
 public:
  Folder() {
    std::string pattern = ::testing::TempDir() + "ecosweep-XXXXXX";
    path_ = mkdtemp(pattern.data());
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { std::filesystem::remove_all(path_); }

  std::filesystem::path write(const std::string& name, const std::string& bytes) const {
    std::ofstream(path_ / name, std::ios::binary) << bytes;
    return path_ / name;
  }

 private:
  std::filesystem::path path_;
};

}  // namespace ecosweep::sweep
