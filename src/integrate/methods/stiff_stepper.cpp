#include "integrate/methods/stiff_stepper.hpp"

#include <boost/numeric/odeint/stepper/rosenbrock4.hpp>

namespace ecosweep::integrate {
namespace {

// The coefficients are Odeint's. Its own stepper equilibria on uBLAS, which in Boost 1.74 does not compile as
// C++20.
struct Rodas {
  using Table = std::array<std::array<double, 5>, StiffStepper::kEvaluations>;
  boost::numeric::odeint::default_rosenbrock_coefficients<double> k;
  Table state_weights{{{},
                       {k.a21},
                       {k.a31, k.a32},
                       {k.a41, k.a42, k.a43},
                       {k.a51, k.a52, k.a53, k.a54},
                       {k.a51, k.a52, k.a53, k.a54, 1}}};
  Table stage_weights{{{},
                       {k.c21},
                       {k.c31, k.c32},
                       {k.c41, k.c42, k.c43},
                       {k.c51, k.c52, k.c53, k.c54},
                       {k.c61, k.c62, k.c63, k.c64, k.c65}}};
  std::array<double, 6> times{0, k.c2, k.c3, k.c4, 1, 1};
  // The fourth is negative in Hairer and Wanner's code, whatever sign Odeint gives it.
  std::array<double, 6> time_weights{k.d1, k.d2, k.d3, -std::abs(k.d4), 0, 0};
  // From the dense output: the slope at the end is the rise less this combination of the stages, over the
  // step.
  std::array<double, 5> bend{k.d21 + k.d31, k.d22 + k.d32, k.d23 + k.d33, k.d24 + k.d34, k.d25 + k.d35};
};

const Rodas& rodas() {
  static const Rodas method;
  return method;
}

}  // namespace

StiffStepper::StiffStepper(const System& system, const Layout& layout)
    : system_(system),
      n_(system.size()),
      rules_(system, layout),
      slope_(n_),
      jacobian_(n_ * (n_ + 1)),
      scales_(n_),
      matrix_(n_ * n_),
      new_y_(n_),
      new_slope_(n_) {
  for (std::vector<double>& stage : stages_) stage.resize(n_);
}

// In units of each state's own size, so that pivoting keeps the digits of a rare population.
void StiffStepper::scale_jacobian(const double* segment) {
  rules_.jacobian(segment, slope_.data(), jacobian_.data());
  for (std::size_t i = 0; i < n_; ++i)
    scales_[i] = system_.is_logarithm(i) ? 1 : rules_.scale(segment, i, segment[Layout::y + i]);
  for (std::size_t column = 0; column < n_; ++column) {
    for (std::size_t row = 0; row < n_; ++row)
      jacobian_[column * n_ + row] = jacobian_[column * n_ + row] * scales_[column] / scales_[row];
  }
}

bool StiffStepper::attempt(const double* segment) {
  const Rodas& method = rodas();
  const double step = rules_.step_size(segment);
  const double reach = method.k.gamma * step;
  for (std::size_t i = 0; i < n_ * n_; ++i) matrix_[i] = -reach * jacobian_[i];
  for (std::size_t i = 0; i < n_; ++i) matrix_[i * n_ + i] += 1;
  // A change of sign means that the step is long beside a growing mode, which the method would damp.
  if (lu_.factor(matrix_.data(), n_) <= 0) return false;

  const double* y = segment + Layout::y;
  for (std::size_t s = 0; s < stages_.size(); ++s) {
    std::vector<double>& stage = stages_[s];
    for (std::size_t i = 0; i < n_; ++i) {
      double change = 0;
      for (std::size_t k = 0; k < s; ++k) change += method.state_weights[s][k] * stages_[k][i];
      new_y_[i] = y[i] + change;
    }
    if (s == 0) {
      stage = slope_;
    } else {
      rules_.slopes(segment, new_y_.data(), segment[Layout::time] + method.times[s] * step, stage.data());
    }
    for (std::size_t i = 0; i < n_; ++i) {
      double earlier = 0;
      for (std::size_t k = 0; k < s; ++k) earlier += method.stage_weights[s][k] * stages_[k][i];
      stage[i] = (reach * (stage[i] + step * method.time_weights[s] * jacobian_[n_ * n_ + i]) +
                  method.k.gamma * earlier) /
                 scales_[i];
    }
    lu_.solve(stage.data());
    for (std::size_t i = 0; i < n_; ++i) stage[i] *= scales_[i];
  }
  for (std::size_t i = 0; i < n_; ++i) {
    new_y_[i] += stages_.back()[i];
    double rise = stages_.back()[i];
    for (std::size_t k = 0; k < method.bend.size(); ++k)
      rise += (method.state_weights.back()[k] - method.bend[k]) * stages_[k][i];
    new_slope_[i] = y[i] == -kInfinity ? 0 : rise / step;
  }
  return true;
}

void StiffStepper::run(double* segment, Record* record) {
  constexpr int kOrderOfError = 4;
  for (bool ended = false, moved = true; !ended; moved = segment[Layout::last_step] > 0) {
    if (moved) scale_jacobian(segment);
    if (!attempt(segment)) std::ranges::fill(stages_.back(), kInfinity);
    ended = rules_.conclude(segment, new_y_.data(), new_slope_.data(), stages_.back().data(), kOrderOfError,
                            record);
  }
}

// Power iteration. A complex pair makes the growth swing, so it is averaged over the later products.
double StiffStepper::fastest_rate(const double* segment) {
  constexpr int kWarmUp = 4;
  constexpr int kCounted = 4;
  scale_jacobian(segment);
  std::vector<double>& vector = new_y_;
  std::vector<double>& product = new_slope_;
  for (std::size_t i = 0; i < n_; ++i) vector[i] = std::sin(static_cast<double>(i * i + 1));
  double logarithm = 0;
  for (int iteration = 0; iteration < kWarmUp + kCounted; ++iteration) {
    double largest = 0;
    for (std::size_t row = 0; row < n_; ++row) {
      product[row] = 0;
      for (std::size_t column = 0; column < n_; ++column)
        product[row] += jacobian_[column * n_ + row] * vector[column];
      largest = std::max(largest, std::abs(product[row]));
    }
    if (!(largest > 0) || !std::isfinite(largest)) return 0;
    for (std::size_t i = 0; i < n_; ++i) vector[i] = product[i] / largest;
    if (iteration >= kWarmUp) logarithm += std::log(largest);
  }
  return std::exp(logarithm / kCounted);
}

}  // namespace ecosweep::integrate
