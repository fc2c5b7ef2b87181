#pragma once

#include "jit/arithmetic.hpp"

namespace ecosweep::jit {

/// Emits loops that multiply the slots at `from` by a matrix of constants, into the slots at `to`. Both point
/// at vectors.
void emit_matrix_product(llvm::IRBuilder<>& builder, Arithmetic& arithmetic, Shape shape,
                         const Routine::Matrix& matrix, llvm::Value* from, llvm::Value* to);

}  // namespace ecosweep::jit
