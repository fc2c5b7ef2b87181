#include "jit/library.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <stdexcept>

// SLEEF's routines are found by name. This one reference keeps the library among those that are loaded.
extern "C" void Sleef_expd2_u10();  // NOLINT(readability-identifier-naming)

namespace ecosweep::jit {

const void* library_function(model::Op op, int width, bool is_single) {
  const model::Operation& row = model::operation(op);
  if (op == model::Op::exp && width == 2 && !is_single)
    return reinterpret_cast<const void*>(&Sleef_expd2_u10);
  const std::string_view instructions = width == 8 ? "avx512f" : (width == 4 ? "avx2" : "");
  const std::string name = width == 1
                               ? std::string(row.routine)
                               : fmt::format("Sleef_{}{}{}_{}{}", row.routine, is_single ? 'f' : 'd',
                                             is_single ? 2 * width : width, row.error_bound, instructions);
  const void* address = dlsym(RTLD_DEFAULT, name.c_str());
  if (address == nullptr) throw std::runtime_error(fmt::format("No library has the routine `{}`.", name));
  return address;
}

}  // namespace ecosweep::jit
