// Any bytes are either a model or an InputError.
#include "model/language/equations.hpp"

#include "ecosweep/errors.hpp"
#include "model/graph/print.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace ecosweep::model;
  try {
    const ecosweep::text::Passage text(ecosweep::text::make_source("input", {data, size}));
    const std::vector<Definition> parameters{{"r", {}}, {"K", {}}};
    const Equations equations(text, parameters);
    for (const State& state : equations.model().states) print(equations.model(), state.rate);
  } catch (const ecosweep::InputError&) {
  }
  return 0;
}
