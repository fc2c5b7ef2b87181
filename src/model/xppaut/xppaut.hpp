// XPPAUT's .ode files, translated into the equation language.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "text/source.hpp"

namespace ecosweep::model {

struct XppautValue {
  std::string name;  ///< As in the equations. Overrides should match it by `caseless_name`.
  double value = 0;
  text::Place place;
  std::optional<text::Passage> formula = {};  ///< An expression of parameters, in place of `value`.
};

struct XppautModel {
  text::Passage equations;  ///< Its places are in the .ode file.
  std::vector<XppautValue> parameters;
  std::vector<XppautValue> starts;    ///< One for every state.
  std::vector<std::string> angles;    ///< States that the file folds onto a circle of 2π.
  double total = 0;                   ///< How long XPPAUT would integrate.
  std::vector<std::string> warnings;  ///< Where XPPAUT's reading, which we follow, may not be the author's.
};

/// Throws `InputError` for a mistake, and for anything that is not an ordinary differential equation.
XppautModel import_xppaut(const text::SourcePointer& source);

/// XPPAUT holds nothing at zero, so a state is a population only if that changes nothing. Of the `candidates`
/// (states with no negative start), keeps those whose rate at zero is never negative, at any time, for any of
/// the given sets of parameter values and whatever the other states are.
std::vector<bool> find_populations(const Model& model, std::vector<bool> candidates,
                                   std::span<const std::vector<double>> parameter_sets);

}  // namespace ecosweep::model
