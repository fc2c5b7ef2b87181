// Any bytes are refused, or give a table whose own text gives the same values.
#include "sweep/table/parameter_table.hpp"

#include <cstdlib>

#include "ecosweep/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ecosweep;
  const auto read = [](std::string_view bytes) {
    std::vector<std::string> warnings;
    return sweep::read_parameter_table(text::Passage(text::make_source("table", bytes)),
                                       {{"r", "K", "μ", "ab", "AB", "alpha"}, {"m"}, {"x"}}, warnings);
  };
  sweep::ParameterTable table;
  try {
    table = read({reinterpret_cast<const char*>(data), size});
  } catch (const InputError&) {
    return 0;
  }
  if (table.row_count() == 0 || read(table.text()).values != table.values) std::abort();
  return 0;
}
