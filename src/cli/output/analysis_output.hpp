// What `equilibria`, `bifurcations` and `trace` share in their output.
#pragma once

#include <string>
#include <vector>

#include "cli/output/json.hpp"
#include "model/model.hpp"

namespace ecosweep::cli {

/// An object with one entry for each state.
template <class Value>
Json by_state(const model::Model& model, const std::vector<Value>& values) {
  Json object = Json::object();
  for (std::size_t i = 0; i < values.size(); ++i) object[model.states[i].name] = values[i];
  return object;
}

/// `x = 0.5, y = 2`. In a large community, the absent populations are left out.
std::string state_text(const model::Model& model, const std::vector<double>& state);

/// Prints rows of cells in aligned columns.
void print_columns(const std::vector<std::vector<std::string>>& rows);

/// Prints each on a line of standard error.
void print_notes(const std::vector<std::string>& notes);

/// The states that `--state` names, in that order; or all. Throws `InputError` for an unknown name.
std::vector<std::size_t> chosen_states(const model::Model& model, const std::vector<std::string>& names);

/// Draws a picture of this kind and says where it is: on standard error if standard output holds JSON.
void save_picture(std::string_view kind, const Json& request, const std::string& path,
                  bool beside_json = false);

}  // namespace ecosweep::cli
