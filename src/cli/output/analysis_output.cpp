#include "cli/output/analysis_output.hpp"

#include <algorithm>
#include <numeric>

#include "cli/output/picture.hpp"
#include "ecosweep/errors.hpp"
#include "text/text.hpp"

namespace ecosweep::cli {

std::string state_text(const model::Model& model, const std::vector<double>& state) {
  constexpr std::size_t kLargeCommunity = 7;
  std::string text;
  bool omitted = false;
  for (std::size_t i = 0; i < state.size(); ++i) {
    if (state[i] == 0 && state.size() >= kLargeCommunity) {
      omitted = true;
    } else {
      text += fmt::format("{}{} = {:.7g}", text.empty() ? "" : ", ", model.states[i].name, state[i]);
    }
  }
  return !omitted ? text : text.empty() ? "all 0" : text + ", the rest 0";
}

void print_columns(const std::vector<std::vector<std::string>>& rows) {
  const auto letters = [](const std::string& cell) {
    return static_cast<std::size_t>(
        std::ranges::count_if(cell, [](char byte) { return (byte & 0xC0) != 0x80; }));
  };
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k + 1 < row.size(); ++k) widths[k] = std::max(widths[k], letters(row[k]));
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t k = 0; k < row.size(); ++k)
      line += k + 1 < row.size() ? row[k] + std::string(widths[k] + 2 - letters(row[k]), ' ') : row[k];
    fmt::print("{}\n", line);
  }
}

void print_notes(const std::vector<std::string>& notes) {
  std::fflush(stdout);
  for (const std::string& note : notes) fmt::print(stderr, "note: {}\n", note);
}

std::vector<std::size_t> chosen_states(const model::Model& model, const std::vector<std::string>& names) {
  std::vector<std::size_t> chosen(names.empty() ? model.states.size() : 0);
  std::iota(chosen.begin(), chosen.end(), 0);
  std::vector<std::string> known;
  for (const model::State& state : model.states) known.push_back(state.name);
  for (const std::string& name : names) {
    const auto match = std::ranges::find(known, text::normal_name(name), text::normal_name);
    if (match == known.end()) {
      throw InputError(
          fmt::format("--state {}: the model has no such state. {}", name,
                      text::did_you_mean(name, known, fmt::format("Try --state {}.", known[0]))));
    }
    const auto state = static_cast<std::size_t>(match - known.begin());
    if (std::ranges::count(chosen, state) > 0)
      throw InputError(fmt::format("--state {} is given twice", name));
    chosen.push_back(state);
  }
  return chosen;
}

void save_picture(std::string_view kind, const Json& request, const std::string& path, bool beside_json) {
  std::fflush(stdout);
  draw_picture(kind, request.dump(-1, ' ', false, Json::error_handler_t::replace), path);
  fmt::print(beside_json ? stderr : stdout, "Picture: {}\n", path);
}

}  // namespace ecosweep::cli
