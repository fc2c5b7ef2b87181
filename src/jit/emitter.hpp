#pragma once

#include <unordered_map>

#include "jit/program.hpp"

namespace llvm {
class Function;
}

namespace ecosweep::jit {

using Functions = std::unordered_map<const Routine*, llvm::Function*>;

/// Writes the body of a routine's function.
void emit(const Routine& routine, Shape shape, const Functions& functions);

}  // namespace ecosweep::jit
