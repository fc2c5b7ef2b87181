#include "jit/arithmetic.hpp"

#include <llvm/IR/IntrinsicsX86.h>

#include <cmath>
#include <numbers>

#include "jit/library.hpp"

namespace ecosweep::jit {

using llvm::Value;
using model::Op;

namespace {

constexpr double kRounder = 0x1.8p52;  // Adding it leaves the nearest integer in the low bits.

// The coefficients of e^r for |r| up to `reach`, with the first two exactly 1. The last terms of Taylor's
// series are folded into the others by Chebyshev's polynomials, which saves two degrees (Lanczos 1956).
std::vector<double> exponential_series(std::size_t degree, double reach) {
  constexpr std::size_t kExact = 2;
  std::vector<double> series{1};
  while (series.size() <= degree + 3) series.push_back(series.back() / static_cast<double>(series.size()));
  for (; series.size() > degree + 1; series.pop_back()) {
    const std::size_t last = series.size() - 1;
    const auto m = static_cast<double>(last - kExact);
    double term = series[last];
    for (std::size_t pairs = 1; 2 * pairs + kExact <= last; ++pairs) {
      const auto j = static_cast<double>(pairs);
      term *= -reach * reach * (m - 2 * j + 2) * (m - 2 * j + 1) / (4 * j * (m - j));
      series[last - 2 * pairs] -= term;
    }
  }
  return series;
}

}  // namespace

Arithmetic::Arithmetic(llvm::IRBuilder<>& builder, Shape shape)
    : builder_(builder),
      shape_(shape),
      type_(shape.is_single ? builder.getFloatTy() : builder.getDoubleTy()) {
  if (shape.width > 1) type_ = llvm::FixedVectorType::get(type_, shape.vector_lanes());
}

llvm::Type* Arithmetic::integers(unsigned bits) const {
  return type_->getWithNewType(builder_.getIntNTy(bits));
}

Pack Arithmetic::number(double value) const {
  return Pack(shape_.vectors, llvm::ConstantFP::get(type_, value));
}

Pack Arithmetic::apply(Op op, const Pack& a, const Pack& b) {
  if (op == Op::exp && shape_.width > 1 && !shape_.is_single) return exponential(a);
  return each([&](int v) { return apply_one(op, a[v], b.empty() ? nullptr : b[v]); });
}

Pack Arithmetic::select(const Pack& mask, const Pack& a, const Pack& b) {
  return each([&](int v) { return builder_.CreateSelect(mask[v], a[v], b[v]); });
}

Value* Arithmetic::apply_one(Op op, Value* a, Value* b) {
  Value* zero = number(0)[0];
  switch (op) {
    case Op::negate:
      return builder_.CreateFNeg(a);
    case Op::sqrt:
      return builder_.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, a);
    case Op::abs:
      return builder_.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, a);
    case Op::floor:
      return builder_.CreateUnaryIntrinsic(llvm::Intrinsic::floor, a);
    case Op::sign:
      return builder_.CreateSelect(
          builder_.CreateFCmpOGT(a, zero), number(1)[0],
          builder_.CreateSelect(builder_.CreateFCmpOLT(a, zero), number(-1)[0], zero));
    case Op::add:
      return builder_.CreateFAdd(a, b);
    case Op::subtract:
      return builder_.CreateFSub(a, b);
    case Op::multiply:
      return builder_.CreateFMul(a, b);
    case Op::divide:
      return builder_.CreateFDiv(a, b);
    case Op::min:
      return builder_.CreateSelect(builder_.CreateFCmpOLT(a, b), a, b);
    case Op::max:
      return builder_.CreateSelect(builder_.CreateFCmpOGT(a, b), a, b);
    case Op::mod:
      return builder_.CreateFSub(
          a, builder_.CreateFMul(b, apply_one(Op::floor, builder_.CreateFDiv(a, b), nullptr)));
    case Op::less:
      return builder_.CreateFCmpOLT(a, b);
    case Op::less_equal:
      return builder_.CreateFCmpOLE(a, b);
    case Op::equal:
      return builder_.CreateFCmpOEQ(a, b);
    default:
      return call_library(op, a, b);
  }
}

Value* Arithmetic::call_library(Op op, Value* a, Value* b) {
  Pack arguments{a};
  if (b != nullptr) arguments.push_back(b);
  auto* signature =
      llvm::FunctionType::get(type_, llvm::SmallVector<llvm::Type*, 2>(arguments.size(), type_), false);
  Value* address = builder_.getInt64(
      reinterpret_cast<std::uintptr_t>(library_function(op, shape_.width, shape_.is_single)));
  llvm::CallInst* call =
      builder_.CreateCall(signature, builder_.CreateIntToPtr(address, signature->getPointerTo()), arguments);
  call->setDoesNotAccessMemory();
  return call;
}

Pack Arithmetic::multiply_add(const Pack& a, const Pack& b, const Pack& c) {
  return each([&](int v) {
    return builder_.CreateIntrinsic(llvm::Intrinsic::fmuladd, {type_}, {a[v], b[v], c[v]});
  });
}

// Estrin's scheme, whose chain of dependent operations grows only with the logarithm of the degree. The
// constant is added last, so that the rounding of the rest is not felt.
Pack Arithmetic::polynomial(const std::vector<double>& coefficients, const Pack& x) {
  std::vector<Pack> terms;
  for (std::size_t k = 1; k < coefficients.size(); ++k) terms.push_back(number(coefficients[k]));
  for (Pack power = x; terms.size() > 1; power = apply(Op::multiply, power, power)) {
    for (std::size_t k = 0; k < terms.size(); k += 2)
      terms[k / 2] = k + 1 < terms.size() ? multiply_add(terms[k + 1], power, terms[k]) : terms[k];
    terms.resize((terms.size() + 1) / 2);
  }
  return multiply_add(terms[0], x, number(coefficients[0]));
}

// Logarithmic coordinates take an exponential for each state at each stage, and a library call would spill
// every register. So this one is inline: x = n ln 2 + r, then a series for r (Cody and Waite 1980).
Pack Arithmetic::exponential(const Pack& x) {
  constexpr double kLn2High = 0x1.62e42feep-1;  // Its trailing zeros keep n times it exact.
  constexpr double kLn2Low = 0x1.a39ef35793c76p-33;
  constexpr double kBias = 1023;  // Of a double's exponent.
  const bool has_table =
      shape_.width == 8;  // AVX-512 looks up 2^(j/16) in registers, so r is 16 times smaller.
  const int parts = has_table ? 16 : 1;
  const double rounder = kRounder / parts + (has_table ? 0 : kBias);

  // At these bounds the result is zero or infinite.
  const double lowest = has_table ? -760 : -kBias * std::numbers::ln2;
  const Pack bounded = apply(Op::min, number(710), apply(Op::max, number(lowest), x));
  const Pack shifted = multiply_add(bounded, number(std::numbers::log2e), number(rounder));
  const Pack n = apply(Op::subtract, shifted, number(rounder));
  const Pack r = multiply_add(n, number(-kLn2Low), multiply_add(n, number(-kLn2High), bounded));
  const Pack sum = polynomial(exponential_series(has_table ? 6 : 11, std::numbers::ln2 / 2 / parts), r);

  if (has_table) {
    std::array<double, 16> powers{};
    for (int j = 0; j < parts; ++j) powers[j] = std::exp2(static_cast<double>(j) / parts);
    const auto half = [&](int first) {
      return llvm::ConstantDataVector::get(builder_.getContext(), llvm::ArrayRef<double>(&powers[first], 8));
    };
    const Pack table = each([&](int v) {
      return builder_.CreateIntrinsic(llvm::Intrinsic::x86_avx512_vpermi2var_pd_512, {},
                                      {half(0), builder_.CreateBitCast(shifted[v], integers(64)), half(8)});
    });
    const Pack mantissa = apply(Op::multiply, sum, table);
    constexpr unsigned kCurrentRounding = 4;
    return each([&](int v) {
      return builder_.CreateIntrinsic(
          llvm::Intrinsic::x86_avx512_mask_scalef_pd_512, {},
          {mantissa[v], n[v], mantissa[v], builder_.getInt8(0xff), builder_.getInt32(kCurrentRounding)});
    });
  }
  // 2^n is built from its bits. At n = -1023 those are a zero's, and at n = 1024 an infinity's.
  return apply(Op::multiply, sum, each([&](int v) {
                 return builder_.CreateBitCast(
                     builder_.CreateShl(builder_.CreateBitCast(shifted[v], integers(64)), 52), type_);
               }));
}

// x = n pi + r, then Taylor's series for r, with the sign of (-1)^n.
Pack Arithmetic::sine_or_cosine(Op op, const Pack& x) {
  const std::size_t terms = shape_.is_single ? 6 : 8;
  const unsigned bits = shape_.is_single ? 32 : 64;
  const Pack rounder = number(shape_.is_single ? 0x1.8p23 : kRounder);
  const Pack shifted = multiply_add(x, number(std::numbers::inv_pi), rounder);
  const Pack r = multiply_add(apply(Op::subtract, shifted, rounder), number(-std::numbers::pi), x);
  std::vector<double> series{1};
  for (double power = op == Op::sin ? 3 : 2; series.size() < terms; power += 2)
    series.push_back(-series.back() / (power * (power - 1)));
  Pack sum = polynomial(series, apply(Op::multiply, r, r));
  if (op == Op::sin) sum = apply(Op::multiply, sum, r);
  return each([&](int v) {
    Value* sign = builder_.CreateShl(builder_.CreateBitCast(shifted[v], integers(bits)), bits - 1);
    return builder_.CreateBitCast(builder_.CreateXor(builder_.CreateBitCast(sum[v], integers(bits)), sign),
                                  type_);
  });
}

Pack Arithmetic::rough_single_power(const Pack& base, double exponent) {
  constexpr std::uint32_t kBitsOfOne = 0x3f800000 - 360'000;  // Less an offset that centres the error.
  return each([&](int v) {
    Value* bits = builder_.CreateBitCast(base[v], integers(32));
    if (exponent < -0.99)
      return builder_.CreateBitCast(
          builder_.CreateSub(llvm::ConstantInt::get(integers(32), std::uint64_t{2} * kBitsOfOne), bits),
          type_);
    Value* scaled =
        builder_.CreateFAdd(builder_.CreateFMul(builder_.CreateSIToFP(bits, type_), number(exponent)[0]),
                            number((1 - exponent) * kBitsOfOne)[0]);
    // Bits that are no number's may not fit, and then any value will do.
    return builder_.CreateBitCast(builder_.CreateFreeze(builder_.CreateFPToSI(scaled, integers(32))), type_);
  });
}

// The bits of a double, read as an integer, are nearly its logarithm (Blinn 1997).
Pack Arithmetic::rough_power(const Pack& base, double exponent) {
  if (shape_.is_single) return rough_single_power(base, exponent);
  constexpr double kHighBitsOfOne = 0x3ff00000 - 45'000;  // Less an offset that centres the error.
  const Pack bits = each([&](int v) { return builder_.CreateBitCast(base[v], integers(64)); });
  if (exponent < -0.99) {
    Value* twice_one =
        llvm::ConstantInt::get(integers(64), static_cast<std::uint64_t>(2 * kHighBitsOfOne) << 32U);
    return each([&](int v) { return builder_.CreateBitCast(builder_.CreateSub(twice_one, bits[v]), type_); });
  }
  // Under the exponent of 2^52, the high half of the bits reads as 2^52 plus that integer.
  Value* carrier = llvm::ConstantInt::get(integers(64), 0x4330000000000000);
  const Pack high = apply(Op::subtract, each([&](int v) {
                            return builder_.CreateBitCast(
                                builder_.CreateOr(builder_.CreateLShr(bits[v], 32), carrier), type_);
                          }),
                          number(0x1p52));
  const Pack scaled = multiply_add(high, number(exponent), number(0x1p52 + (1 - exponent) * kHighBitsOfOne));
  return each([&](int v) {
    return builder_.CreateBitCast(builder_.CreateShl(builder_.CreateBitCast(scaled[v], integers(64)), 32),
                                  type_);
  });
}

}  // namespace ecosweep::jit
