#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include "integrate/engines/engine.hpp"
#include "integrate/engines/flush_denormals.hpp"

namespace ecosweep::integrate {
namespace {

// Odeint takes the steps. Its own controllers would accept one that is not a number, so ours judges them.
class OdeintStepper {
 public:
  OdeintStepper(const System& system, const Layout& layout)
      : layout_(layout),
        rules_(system, layout),

        y_(system.size()),
        slope_(y_),
        new_y_(y_),
        new_slope_(y_),
        error_(y_) {}

  void run(double* segment, Record* record) {
    const auto slopes = [&](const Values& y, Values& out, double time) {
      rules_.slopes(segment, y.data(), time, out.data());
    };
    for (bool ended = false; !ended;) {
      std::copy_n(segment + Layout::y, y_.size(), y_.begin());
      std::copy_n(segment + layout_.slope, y_.size(), slope_.begin());
      const double time = segment[Layout::time];
      const double step = rules_.step_size(segment);
      dormand_prince_.do_step(slopes, y_, slope_, time, new_y_, new_slope_, step, error_);
      ended = rules_.conclude(segment, new_y_.data(), new_slope_.data(), error_.data(), 5, record);
    }
  }

 private:
  using Values = std::vector<double>;

  const Layout& layout_;
  StepRules rules_;

  Values y_, slope_, new_y_, new_slope_, error_;
  boost::numeric::odeint::runge_kutta_dopri5<Values> dormand_prince_;
};

class OdeintEngine final : public Engine {
 public:
  OdeintEngine(const System& system, const Layout& layout) : system_(system), layout_(layout) {}

  [[nodiscard]] std::size_t lanes() const override { return 1; }
  [[nodiscard]] std::size_t evaluations() const override { return 6; }

  bool run(Workload& workload, const std::atomic<bool>* cancel) const override {
    [[maybe_unused]] const FlushDenormals flush;
    OdeintStepper stepper(system_, layout_);
    while (Trajectory* trajectory = workload.next(0)) {
      while (trajectory->proceed()) {
        if (cancel != nullptr && cancel->load(std::memory_order_relaxed)) return false;
        stepper.run(trajectory->segment(), trajectory->record());
      }
    }
    return true;
  }

 private:
  const System& system_;
  const Layout& layout_;
};

}  // namespace

std::unique_ptr<Engine> make_odeint_engine(const System& system, const Layout& layout) {
  return std::make_unique<OdeintEngine>(system, layout);
}

}  // namespace ecosweep::integrate
