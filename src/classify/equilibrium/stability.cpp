#include "classify/equilibrium/stability.hpp"

#include "classify/equilibrium/capture_zone.hpp"
#include "classify/equilibrium/higher_order.hpp"
#include "numerics/linear_algebra.hpp"

namespace ecosweep::classify {
namespace {

// Rounding moves a double root, and so its eigenvalue, by about the square root of epsilon.
constexpr double kDoubleRootBlur = 3e-7;
constexpr double kLargestBlur = 1e-4;
// Small enough to show the leading power of a population, and large enough to be squared.
constexpr double kTrace = 1e-100;

class Judge {
 public:
  Judge(const integrate::System& system, Field& field, const Flags& lost, Equilibrium& equilibrium)
      : system_(system),
        field_(field),
        lost_(lost),
        equilibrium_(equilibrium),
        n_(system.size()),
        jacobian_(n_) {}

  // On a face the Jacobian is block triangular: each missing logarithm has its own growth per head, the
  // lacking floored populations form one block, and the rest another.
  void run(const integrate::ParameterPoint& parameter_point, bool with_zone = true) {
    equilibrium_.invaders.assign(n_, false);
    equilibrium_.kind = Equilibrium::Kind::sink;
    linearise();
    Indices open;
    Indices coupled;
    Indices empty;
    for (std::size_t i = 0; i < n_; ++i) {
      if (!equilibrium_.lacking[i]) open.push_back(i);
      if (undefined_[i]) continue;
      if (!on_face(i) || (system_.is_floored(i) && !held_[i])) {
        (equilibrium_.lacking[i] ? empty : coupled).push_back(i);
      } else if (system_.is_logarithm(i)) {
        judge_missing(i);
      } else if (!equilibrium_.lacking[i]) {
        worsen(Equilibrium::Kind::passing);
      }
    }
    judge_empty(empty);
    judge_coupled(coupled);
    if (equilibrium_.kind == Equilibrium::Kind::saddle) judge_rare(coupled);
    if (equilibrium_.kind != Equilibrium::Kind::sink || equilibrium_.is_singular) return;
    for (const Indices& group : on_threshold_) judge_on_threshold(parameter_point, group, coupled);
    if (!with_zone) return;
    equilibrium_.zone =
        capture_zone(system_, parameter_point, field_, equilibrium_, open, jacobian_.block(open));
  }

  // After `run`, for a neutral equilibrium.
  bool holds(const integrate::ParameterPoint& parameter_point) {
    Indices open;
    for (std::size_t i = 0; i < n_; ++i) {
      if (!equilibrium_.lacking[i]) open.push_back(i);
    }
    return !equilibrium_.is_singular &&
           holds_at_higher_order(system_, parameter_point, field_,
                                 {equilibrium_.x, equilibrium_.scale, jacobian_, open, neutral_,
                                  equilibrium_.spirals ? equilibrium_.pace : 0});
  }

 private:
  [[nodiscard]] bool on_face(std::size_t i) const {
    return system_.is_population(i) && equilibrium_.x[i] == 0;
  }
  void worsen(Equilibrium::Kind kind) { equilibrium_.kind = std::max(equilibrium_.kind, kind); }

  // The Jacobian of x, in units of the scale.
  void linearise() {
    field_.set_state(equilibrium_.x);
    field_.linearise();
    field_.measure();
    held_.assign(n_, false);
    undefined_.assign(n_, false);
    Indices singular;
    for (std::size_t row = 0; row < n_; ++row) {
      const bool logarithm = system_.is_logarithm(row);
      const double factor = (logarithm ? equilibrium_.x[row] : 1) / equilibrium_.scale[row];
      for (std::size_t column = 0; factor != 0 && column < n_; ++column) {
        const double entry = factor * field_.derivative(row, column) * equilibrium_.scale[column];
        jacobian_(row, column) = std::isfinite(entry) ? entry : 0;
      }
      if (!on_face(row)) {
        const double pace = field_.magnitude(row) / (logarithm ? 1 : equilibrium_.scale[row]);
        slowest_ = std::min(slowest_, pace);
        fastest_ = std::max(fastest_, pace);
      } else if (std::isnan(field_.rate(row)) && !equilibrium_.lacking[row]) {
        undefined_[row] = equilibrium_.is_singular = true;
      } else if (logarithm) {
        jacobian_(row, row) = field_.is_rounding(row) ? 0 : field_.rate(row);
      } else if (field_.rate(row) < 0 && !field_.is_rounding(row)) {
        held_[row] = true;
      } else if (!std::isfinite(field_.derivative(row, row))) {
        singular.push_back(row);
      }
    }
    for (const std::size_t i :
         singular) {  // A root has no slope at zero, but a trace of the population has a rate.
      field_[i] = kTrace * equilibrium_.scale[i];
      field_.evaluate();
      const double per_head = field_.rate(i) / field_[i];
      field_[i] = 0;
      const bool unbounded = std::abs(per_head) > 1 / std::sqrt(std::sqrt(std::sqrt(kTrace)));
      held_[i] = unbounded;
      equilibrium_.invaders[i] = unbounded && per_head > 0;
      jacobian_(i, i) = unbounded || std::isnan(per_head) ? 0 : per_head;
    }
  }

  void note(std::complex<double> eigenvalue) {
    if (eigenvalue.real() <= equilibrium_.exponent || !std::isfinite(eigenvalue.real())) return;
    equilibrium_.exponent = eigenvalue.real();
    equilibrium_.frequency = std::abs(eigenvalue.imag());
  }

  void judge_missing(std::size_t i) {
    const double per_head = jacobian_(i, i);
    if (!lost_[i]) note(per_head);
    if (equilibrium_.lacking[i]) {
      equilibrium_.invaders[i] = per_head > 0;
      if (per_head == 0 && !lost_[i]) on_threshold_.push_back({i});
    } else if (!(per_head < 0)) {
      worsen(per_head == 0 ? Equilibrium::Kind::neutral : Equilibrium::Kind::passing);
    }
  }

  void judge_empty(const Indices& empty) {
    Indices never_there;
    for (const std::size_t i : empty) {
      if (!lost_[i]) never_there.push_back(i);
    }
    const Matrix block = jacobian_.block(never_there);
    int zeros = 0;
    for (const std::complex<double> eigenvalue : eigenvalues(block)) {
      note(eigenvalue);
      zeros += std::abs(eigenvalue) <= rounding_of(block) ? 1 : 0;
      if (eigenvalue.real() <= rounding_of(block)) continue;
      for (const std::size_t i : never_there) equilibrium_.invaders[i] = true;
    }
    if (zeros == 1 &&
        std::ranges::none_of(never_there, [&](std::size_t i) { return equilibrium_.invaders[i]; }))
      on_threshold_.push_back(never_there);
    // Those that this trajectory lost could invade for another that never had them.
    for (const std::size_t i : empty)
      equilibrium_.invaders[i] = equilibrium_.invaders[i] || jacobian_(i, i) > 0;
  }

  // Absent populations that neither grow nor decline when rare may yet invade, helped by their own numbers.
  void judge_on_threshold(const integrate::ParameterPoint& parameter_point, const Indices& group,
                          Indices free) {
    for (const std::size_t i : group) free.push_back(i);
    if (holds_at_higher_order(system_, parameter_point, field_,
                              {equilibrium_.x, equilibrium_.scale, jacobian_, free}))
      return;
    for (const std::size_t i : group) equilibrium_.invaders[i] = true;
  }

  void judge_coupled(const Indices& coupled) {
    const Matrix block = jacobian_.block(coupled);
    const double rounding = rounding_of(block);
    const double blur = rounding + (std::isfinite(slowest_) ? kDoubleRootBlur * slowest_ : 0);
    double leading = -HUGE_VAL;
    for (std::complex<double> eigenvalue : eigenvalues(block)) {
      const bool turns = std::abs(eigenvalue.imag()) > blur;
      if (std::abs(eigenvalue.real()) <= rounding) eigenvalue.real(0);
      note(eigenvalue);
      if (std::isnan(eigenvalue.real())) worsen(Equilibrium::Kind::passing);
      equilibrium_.is_degenerate = equilibrium_.is_degenerate || std::abs(eigenvalue) <= 2 * blur;
      equilibrium_.blur = std::max(
          equilibrium_.blur, std::min(kLargestBlur, Field::kRounding * fastest_ / std::abs(eigenvalue)));
      const double margin = turns ? rounding : blur;
      neutral_ += std::abs(eigenvalue.real()) <= margin ? 1 : 0;
      if (eigenvalue.real() >= -margin)
        worsen(eigenvalue.real() > margin ? Equilibrium::Kind::saddle : Equilibrium::Kind::neutral);
      if (eigenvalue.real() <= leading) continue;
      leading = eigenvalue.real();
      equilibrium_.spirals = turns;
      equilibrium_.growth = leading;
      equilibrium_.pace = std::abs(eigenvalue);
    }
  }

  // Positive populations cannot lie on the stable side of their own growth (Perron and Frobenius).
  void judge_rare(const Indices& coupled) {
    Indices rare;
    for (const std::size_t i : coupled) {
      if (on_face(i)) rare.push_back(i);
    }
    const Matrix block = jacobian_.block(rare);
    equilibrium_.is_invaded = std::ranges::any_of(eigenvalues(block), [&](std::complex<double> eigenvalue) {
      return eigenvalue.real() > rounding_of(block);
    });
  }

  static double rounding_of(const Matrix& block) {
    double sum = 0;
    for (std::size_t k = 0; k < block.size() * block.size(); ++k) sum += std::abs(block.data()[k]);
    return Field::kRounding * sum;
  }

  const integrate::System& system_;
  Field& field_;
  const Flags& lost_;
  Equilibrium& equilibrium_;
  std::size_t n_;
  Matrix jacobian_;
  Flags held_, undefined_;
  std::vector<Indices> on_threshold_;
  int neutral_ = 0;
  // The smallest and largest rates at which the terms of a survivor's equation act.
  double slowest_ = HUGE_VAL;
  double fastest_ = 0;
};

}  // namespace

void judge_equilibrium(const integrate::System& system, const integrate::ParameterPoint& parameter_point,
                       Field& field, const Flags& lost, Equilibrium& equilibrium, bool with_zone) {
  Judge(system, field, lost, equilibrium).run(parameter_point, with_zone);
}

bool is_stable_though_neutral(const integrate::System& system,
                              const integrate::ParameterPoint& parameter_point, Field& field,
                              Equilibrium equilibrium) {
  const Flags none_lost(system.size());
  Judge judge(system, field, none_lost, equilibrium);
  judge.run(parameter_point);
  return judge.holds(parameter_point);
}

}  // namespace ecosweep::classify
