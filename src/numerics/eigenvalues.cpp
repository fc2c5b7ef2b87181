#include "numerics/eigenvalues.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

namespace ecosweep::numerics {
namespace {

// Up to this size Eigen works on the stack.
constexpr int kLargestOnStack = 4;
using StackMatrix =
    Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, kLargestOnStack, kLargestOnStack>;

// A closed form is a hundred times faster than a decomposition.
void add_planar(double a, double b, double c, double d, Spectrum& spectrum) {
  const double half_trace = (a + d) / 2;
  const double half_gap = (a - d) / 2;
  const double discriminant = half_gap * half_gap + b * c;
  if (discriminant < 0) {
    spectrum.push_back({half_trace, std::sqrt(-discriminant)});
    spectrum.push_back({half_trace, -std::sqrt(-discriminant)});
    return;
  }
  const double larger = half_trace + std::copysign(std::sqrt(discriminant), half_trace);
  spectrum.push_back(larger);
  spectrum.push_back(larger == 0 ? 0 : (a * d - b * c) / larger);
}

// A state that no other reads, or that reads no other, has its diagonal entry as an exact eigenvalue. Returns
// the states that are left.
Indices add_isolated(const Matrix& a, Spectrum& spectrum) {
  Indices left(a.size());
  std::iota(left.begin(), left.end(), 0);
  const auto is_isolated = [&](std::size_t i) {
    return std::ranges::all_of(left, [&](std::size_t j) { return j == i || a(i, j) == 0; }) ||
           std::ranges::all_of(left, [&](std::size_t j) { return j == i || a(j, i) == 0; });
  };
  for (std::size_t* i = nullptr; (i = std::ranges::find_if(left, is_isolated)) != left.end();) {
    spectrum.push_back(a(*i, *i));
    std::copy(i + 1, left.end(), i);
    left.resize(left.size() - 1);
  }
  return left;
}

// Rescales the states by powers of two until rows and columns match, so that units cost no digits (Parlett
// and Reinsch 1969).
void balance(Matrix& a) {
  constexpr int kMostPasses = 100;
  bool changed = true;
  for (int pass = 0; changed && pass < kMostPasses; ++pass) {
    changed = false;
    for (std::size_t i = 0; i < a.size(); ++i) {
      double row = 0;
      double column = 0;
      for (std::size_t j = 0; j < a.size(); ++j) {
        row += j == i ? 0 : std::abs(a(i, j));
        column += j == i ? 0 : std::abs(a(j, i));
      }
      const double ratio = row / column;
      if (!std::isnormal(ratio) || (ratio < 4 && 4 * ratio > 1)) continue;
      const double factor = std::ldexp(1, std::ilogb(ratio) / 2);
      for (std::size_t j = 0; j < a.size(); ++j) {
        a(j, i) *= factor;
        a(i, j) /= factor;
      }
      changed = true;
    }
  }
}

// The real Schur form holds a complex pair in each block of two on its diagonal.
template <class Storage>
void add_by_schur(const Matrix& a, Spectrum& spectrum) {
  const auto n = static_cast<Eigen::Index>(a.size());
  const Eigen::RealSchur<Storage> schur(Storage(Eigen::Map<const Storage>(a.data(), n, n)), false);
  const Storage& t = schur.matrixT();
  for (Eigen::Index i = 0; i < n; ++i) {
    if (schur.info() != Eigen::Success) {
      spectrum.push_back(std::nan(""));
    } else if (i + 1 == n || t(i + 1, i) == 0) {
      spectrum.push_back(t(i, i));
    } else {
      add_planar(t(i, i), t(i, i + 1), t(i + 1, i), t(i + 1, i + 1), spectrum);
      ++i;
    }
  }
}

}  // namespace

Spectrum eigenvalues(const Matrix& matrix, double* norm) {
  if (!std::all_of(matrix.data(), matrix.column(matrix.size()), [](double a) { return std::isfinite(a); }))
    return Spectrum(matrix.size(), std::nan(""));
  Spectrum spectrum;
  if (matrix.size() == 2 && norm == nullptr) {
    add_planar(matrix(0, 0), matrix(0, 1), matrix(1, 0), matrix(1, 1), spectrum);
    return spectrum;
  }
  Matrix rest = matrix.block(add_isolated(matrix, spectrum));
  if (rest.size() > 2 || norm != nullptr) balance(rest);
  if (norm != nullptr) {
    *norm = 0;
    for (const std::complex<double> exact : spectrum) *norm = std::max(*norm, std::abs(exact.real()));
    for (std::size_t k = 0; k < rest.size() * rest.size(); ++k)
      *norm = std::max(*norm, std::abs(rest.data()[k]));
  }
  if (rest.size() > kLargestOnStack) {
    add_by_schur<Eigen::MatrixXd>(rest, spectrum);
  } else if (rest.size() > 2) {
    add_by_schur<StackMatrix>(rest, spectrum);
  } else if (rest.size() == 2) {
    add_planar(rest(0, 0), rest(0, 1), rest(1, 0), rest(1, 1), spectrum);
  }
  return spectrum;
}

}  // namespace ecosweep::numerics
