#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_fehlberg78.hpp>

#include "integrate/engine.hpp"
#include "integrate/flush_denormals.hpp"

namespace ecosweep::integrate {
namespace {

// Odeint takes the steps. Its own controllers would accept one that is not a number, so ours judges them.
class OdeintStepper {
 public:
  OdeintStepper(const System& system, const Layout& layout, bool high_order)
      : layout_(layout),
        rules_(system, layout),
        high_order_(high_order),
        y_(system.size()),
        slope_(y_),
        new_y_(y_),
        new_slope_(y_),
        error_(y_) {}

  void run(double* leg, Record* record) {
    const auto slopes = [&](const Values& y, Values& out, double time) {
      rules_.slopes(leg, y.data(), time, out.data());
    };
    for (bool ended = false; !ended;) {
      std::copy_n(leg + Layout::y, y_.size(), y_.begin());
      std::copy_n(leg + layout_.slope, y_.size(), slope_.begin());
      const double time = leg[Layout::time];
      const double step = rules_.step_size(leg);
      if (high_order_) {
        fehlberg_.do_step(slopes, y_, slope_, time, new_y_, step, error_);
        slopes(new_y_, new_slope_, time + step);
      } else {
        dormand_prince_.do_step(slopes, y_, slope_, time, new_y_, new_slope_, step, error_);
      }
      ended =
          rules_.conclude(leg, new_y_.data(), new_slope_.data(), error_.data(), high_order_ ? 8 : 5, record);
    }
  }

 private:
  using Values = std::vector<double>;

  const Layout& layout_;
  StepRules rules_;
  bool high_order_;
  Values y_, slope_, new_y_, new_slope_, error_;
  boost::numeric::odeint::runge_kutta_dopri5<Values> dormand_prince_;
  boost::numeric::odeint::runge_kutta_fehlberg78<Values> fehlberg_;
};

class OdeintEngine final : public Engine {
 public:
  // Fehlberg's estimate is blind to the error of a rate that depends on the time alone.
  OdeintEngine(const System& system, const Layout& layout, bool high_order)
      : system_(system), layout_(layout), high_order_(high_order && !system.time_use().outside_switches) {}

  [[nodiscard]] std::size_t lanes() const override { return 1; }
  [[nodiscard]] std::size_t evaluations() const override { return high_order_ ? 13 : 6; }

  bool run(Workload& workload, const std::atomic<bool>* cancel) const override {
    [[maybe_unused]] const FlushDenormals flush;
    OdeintStepper stepper(system_, layout_, high_order_);
    while (Flight* flight = workload.next(0)) {
      while (flight->proceed()) {
        if (cancel != nullptr && cancel->load(std::memory_order_relaxed)) return false;
        stepper.run(flight->leg(), flight->record());
      }
    }
    return true;
  }

 private:
  const System& system_;
  const Layout& layout_;
  bool high_order_;
};

}  // namespace

std::unique_ptr<Engine> make_odeint_engine(const System& system, const Layout& layout, bool high_order) {
  return std::make_unique<OdeintEngine>(system, layout, high_order);
}

}  // namespace ecosweep::integrate
