// Short ways to parse text and to look at the result.
#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "ecosweep/errors.hpp"
#include "model/graph/evaluator.hpp"
#include "model/language/equations.hpp"

namespace ecosweep::model {

inline text::Passage passage_of(std::string_view text) {
  return text::Passage(text::make_source("file", text));
}

inline Equations equations_of(std::string_view text, const std::vector<std::string>& parameters = {}) {
  std::vector<Definition> definitions;
  definitions.reserve(parameters.size());
  for (const std::string& name : parameters)
    definitions.push_back({name, {text::make_source("outside", name), 0}});
  return {passage_of(text), definitions};
}

/// `inputs` are the time, the states and the parameters.
inline std::vector<double> rates_at(const Model& model, const std::vector<double>& inputs) {
  return Evaluator(model.graph, model.rates())(inputs);
}

/// The message with which `action` refuses its input.
template <typename Action>
std::string refusal_of(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

inline std::string repeated(std::string_view text, std::size_t count) {
  std::string all;
  for (std::size_t i = 0; i < count; ++i) all += text;
  return all;
}

/// Text, and what its refusal must say.
struct Mistake {
  std::string text;
  std::string place;
  std::string words;

  void expect_in(const std::string& message) const {
    EXPECT_THAT(message,
                testing::AllOf(testing::StartsWith("file:" + place + ":"), testing::HasSubstr(words)))
        << text;
  }
};

}  // namespace ecosweep::model
