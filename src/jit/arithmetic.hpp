// The instructions for one operation on every vector of a shape.
#pragma once

#include <llvm/IR/IRBuilder.h>

#include "jit/program.hpp"

namespace ecosweep::jit {

/// One value for each vector. Operations go through them in turn, so that independent instructions stand side
/// by side.
using Pack = llvm::SmallVector<llvm::Value*, 4>;

class Arithmetic {
 public:
  Arithmetic(llvm::IRBuilder<>& builder, Shape shape);

  [[nodiscard]] llvm::Type* type() const { return type_; }
  [[nodiscard]] Pack number(double value) const;

  /// Any operation but `select`. Comparisons give masks.
  Pack apply(model::Op op, const Pack& a, const Pack& b);
  Pack select(const Pack& mask, const Pack& a, const Pack& b);
  Pack multiply_add(const Pack& a, const Pack& b, const Pack& c);
  Pack rough_power(const Pack& base, double exponent);
  Pack sine_or_cosine(model::Op op, const Pack& x);

  template <class Make>
  [[nodiscard]] Pack each(Make make) const {
    Pack pack;
    for (int v = 0; v < shape_.vectors; ++v) pack.push_back(make(v));
    return pack;
  }

 private:
  llvm::Value* apply_one(model::Op op, llvm::Value* a, llvm::Value* b);
  llvm::Value* call_library(model::Op op, llvm::Value* a, llvm::Value* b);

  Pack polynomial(const std::vector<double>& coefficients, const Pack& x);
  Pack exponential(const Pack& x);
  Pack rough_single_power(const Pack& base, double exponent);
  [[nodiscard]] llvm::Type* integers(unsigned bits) const;

  llvm::IRBuilder<>& builder_;
  Shape shape_;
  llvm::Type* type_;
};

}  // namespace ecosweep::jit
