#include "jit/library.hpp"

#include <cmath>

// Each function with the error bound, in tenths of the last place, of the SLEEF variant that we call.
// clang-format off
#define ECOSWEEP_FUNCTIONS(X) \
  X(exp, exp, u10) X(expm1, expm1, u10) X(log, log, u35) X(log1p, log1p, u10) X(log10, log10, u10) \
  X(sin, sin, u35) X(cos, cos, u35) X(tan, tan, u35) X(asin, asin, u35) X(acos, acos, u35) \
  X(atan, atan, u35) X(sinh, sinh, u10) X(cosh, cosh, u10) X(tanh, tanh, u35) X(erf, erf, u10) \
  X(power, pow, u10) X(atan2, atan2, u35)
// clang-format on

// SLEEF's header declares only the widths that the including file is compiled for. Only addresses are taken
// here.
#if defined(__x86_64__)
#define ECOSWEEP_WIDE(name, width, bound, set) Sleef_##name##width##_##bound##set
#else
#define ECOSWEEP_WIDE(name, width, bound, set) Sleef_##name##d2_##bound
#endif
#define ECOSWEEP_DECLARE(op, name, bound)      \
  void Sleef_##name##d2_##bound();             \
  void ECOSWEEP_WIDE(name, d4, bound, avx2)(); \
  void ECOSWEEP_WIDE(name, d8, bound, avx512f)();
extern "C" {
ECOSWEEP_FUNCTIONS(ECOSWEEP_DECLARE)
}

namespace ecosweep::jit {
namespace {

using Vector = void (*)();

template <model::Op op>
using Scalar =
    std::conditional_t<model::operand_count(op) == 1, double (*)(double), double (*)(double, double)>;

template <model::Op op>
const void* pick(int width, Scalar<op> scalar, Vector two, Vector four, Vector eight) {
  if (width == 1) return reinterpret_cast<const void*>(scalar);
  if (width == 2) return reinterpret_cast<const void*>(two);
  return reinterpret_cast<const void*>(width == 4 ? four : eight);
}

}  // namespace

const void* library_function(model::Op op, int width) {
#define ECOSWEEP_CASE(code, name, bound)                                  \
  case model::Op::code:                                                   \
    return pick<model::Op::code>(width, ::name, Sleef_##name##d2_##bound, \
                                 ECOSWEEP_WIDE(name, d4, bound, avx2),    \
                                 ECOSWEEP_WIDE(name, d8, bound, avx512f));
  switch (op) {
    ECOSWEEP_FUNCTIONS(ECOSWEEP_CASE)
    default:
      return nullptr;
  }
}

}  // namespace ecosweep::jit
