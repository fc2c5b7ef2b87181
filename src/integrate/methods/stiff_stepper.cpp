#include "integrate/methods/stiff_stepper.hpp"

#include "integrate/methods/rodas.hpp"

namespace ecosweep::integrate {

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
  const double reach = method.gamma * step;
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
                  method.gamma * earlier) /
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
  for (bool ended = false, moved = true; !ended; moved = segment[Layout::last_step] > 0) {
    if (moved) scale_jacobian(segment);
    if (!attempt(segment)) std::ranges::fill(stages_.back(), kInfinity);
    ended = rules_.conclude(segment, new_y_.data(), new_slope_.data(), stages_.back().data(),
                            Rodas::kOrderOfError, record);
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
