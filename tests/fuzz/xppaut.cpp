// Any bytes are either a model or an InputError, and a translation always has the grammar of the equations.
#include "model/xppaut/xppaut.hpp"

#include <cstdlib>

#include "ecosweep/errors.hpp"
#include "model/language/equations.hpp"
#include "model/language/syntax.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace ecosweep::model;
  XppautModel imported;
  try {
    imported = import_xppaut(ecosweep::text::make_source("input", {data, size}));
  } catch (const ecosweep::InputError&) {
    return 0;
  }
  try {
    parse_statements(imported.equations);
  } catch (const ecosweep::InputError& error) {
    if (std::string_view(error.what()).find("too large") == std::string::npos) std::abort();
  }
  return 0;
}
