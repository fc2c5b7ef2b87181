#include "classify/return_map/tangent.hpp"

#include <Eigen/Core>

namespace ecosweep::classify {

using Eigen::Index;
using Eigen::MatrixXd;

namespace {

// For a few states, Eigen's product of dynamic sizes spends most of its time choosing how to multiply.
template <Index kSize>
void multiply_fixed(const MatrixXd& square, const MatrixXd& vectors, MatrixXd& product) {
  for (Index column = 0; column < vectors.cols(); ++column) {
    for (Index row = 0; row < kSize; ++row) {
      double sum = 0;
#pragma GCC unroll 4
      for (Index k = 0; k < kSize; ++k)
        sum += square.data()[k * kSize + row] * vectors.data()[column * kSize + k];
      product.data()[column * kSize + row] = sum;
    }
  }
}

void multiply(const MatrixXd& square, const MatrixXd& vectors, MatrixXd& product) {
  product.resize(vectors.rows(), vectors.cols());
  switch (square.rows()) {
    case 2:
      return multiply_fixed<2>(square, vectors, product);
    case 3:
      return multiply_fixed<3>(square, vectors, product);
    case 4:
      return multiply_fixed<4>(square, vectors, product);
    default:
      product.noalias() = square * vectors;
  }
}

}  // namespace

struct Tangent::Parts {
  MatrixXd vectors, stage, slope, sum, generator, power, scratch;

  // The classical Runge-Kutta method.
  void advance_explicitly(double step, const MatrixXd& first, const MatrixXd& middle, const MatrixXd& last) {
    multiply(first, vectors, slope);
    sum = slope;
    for (int half = 0; half < 2; ++half) {
      stage = vectors + step / 2 * slope;
      multiply(middle, stage, slope);
      sum += 2 * slope;
    }
    stage = vectors + step * slope;
    multiply(last, stage, slope);
    vectors += step / 6 * (sum + slope);
  }

  // Multiplies by the exponential of `generator`, by scaling and squaring. Returns the logarithm of a factor
  // left out.
  double apply_exponential() {
    constexpr int kTerms = 6;
    const int halvings =
        std::max(0, std::ilogb(std::max(generator.cwiseAbs().rowwise().sum().maxCoeff(), 1.0)) + 4);
    generator *= std::ldexp(1.0, -halvings);
    power.setIdentity(generator.rows(), generator.rows());
    for (int term = kTerms; term > 0; --term) {
      multiply(generator, power, scratch);
      power = scratch / term;
      power.diagonal().array() += 1;
    }
    double left_out = 0;
    for (int halving = 0; halving < halvings; ++halving) {
      multiply(power, power, scratch);
      const double largest = scratch.cwiseAbs().maxCoeff();
      const bool extreme = largest > 0 && (largest > 1e50 || largest < 1e-50);
      power = scratch / (extreme ? largest : 1);
      left_out = 2 * left_out + (extreme ? std::log(largest) : 0);
    }
    multiply(power, vectors, stage);
    vectors = stage;
    return left_out;
  }

  std::array<MatrixXd, 3> jacobians;
};

Tangent::Tangent() : parts_(std::make_unique<Parts>()) {}
Tangent::~Tangent() = default;

void Tangent::reset(std::size_t size) {
  parts_->vectors.setIdentity(static_cast<Index>(size), static_cast<Index>(size));
  logarithm_ = 0;
}

void Tangent::reset(std::size_t size, std::size_t count) {
  MatrixXd& vectors = parts_->vectors;
  vectors.resize(static_cast<Index>(size), static_cast<Index>(count));
  for (Index k = 0; k < vectors.size(); ++k) vectors(k) = std::sin(static_cast<double>(k * k + 1));
  logarithm_ = 0;
  Values unused(count);
  orthonormalise(unused);
}

void Tangent::advance(double step, const Matrix& first, const Matrix& middle, const Matrix& last) {
  Parts& parts = *parts_;
  const Index n = parts.vectors.rows();
  auto& [start, centre, end] = parts.jacobians;
  start = Eigen::Map<const MatrixXd>(first.data(), n, n);
  centre = Eigen::Map<const MatrixXd>(middle.data(), n, n);
  end = Eigen::Map<const MatrixXd>(last.data(), n, n);
  // The norm of the square bounds the eigenvalues far better than the norm does where units differ.
  multiply(centre, centre, parts.scratch);
  if (step * step * parts.scratch.cwiseAbs().rowwise().sum().maxCoeff() < 2) {
    parts.advance_explicitly(step, start, centre, end);
    return;
  }
  // Two exponentials give order 4 with no commutator, and stay stable however stiff (Blanes and Moan 2006).
  parts.generator = step / 12 * (3 * start + 4 * centre - end);
  logarithm_ += parts.apply_exponential();
  parts.generator = step / 12 * (3 * end + 4 * centre - start);
  logarithm_ += parts.apply_exponential();
}

void Tangent::remove(const Values& flow) {
  const Eigen::Map<const Eigen::VectorXd> direction(flow.data(), static_cast<Index>(flow.size()));
  const double squared = direction.squaredNorm();
  if (!(squared > 0)) return;
  for (auto column : parts_->vectors.colwise()) column -= direction.dot(column) / squared * direction;
}

void Tangent::clear_row(std::size_t row) { parts_->vectors.row(static_cast<Index>(row)).setZero(); }

void Tangent::rescale() {
  const double largest = parts_->vectors.cwiseAbs().maxCoeff();
  if (!(largest > 0) || (largest > 1e-30 && largest < 1e30)) return;
  parts_->vectors /= largest;
  logarithm_ += std::log(largest);
}

Matrix Tangent::matrix() const {
  Matrix copy(static_cast<std::size_t>(parts_->vectors.rows()));
  std::copy_n(parts_->vectors.data(), parts_->vectors.size(), copy.data());
  return copy;
}

void Tangent::orthonormalise(Values& sums) {
  MatrixXd& vectors = parts_->vectors;
  for (Index column = 0; column < vectors.cols(); ++column) {
    for (Index earlier = 0; earlier < column; ++earlier)
      vectors.col(column) -= vectors.col(earlier).dot(vectors.col(column)) * vectors.col(earlier);
    const double length = std::max(vectors.col(column).norm(), 1e-150);
    vectors.col(column) /= length;
    sums[static_cast<std::size_t>(column)] += std::log(length) + logarithm_;
  }
  logarithm_ = 0;
}

}  // namespace ecosweep::classify
