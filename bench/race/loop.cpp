// The baseline of the race: Boost.Odeint with the model compiled in, and a fixed horizon. C++17, for uBLAS.
//
//   loop STEPPER HORIZON RELATIVE ABSOLUTE TWIN < jobs > ends
//
// A job is the swept parameters and then the start, as doubles. An end is each state's low and then its high
// over the last fifth, and then the e-foldings by which a twin trajectory diverged, if TWIN is 1. The last
// double is the processor time of it all.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <model.hpp>
#include <string>
#include <vector>

#include "integrate/engines/flush_denormals.hpp"

namespace {

namespace odeint = boost::numeric::odeint;
namespace ublas = boost::numeric::ublas;

using Job = std::array<double, kSwept + kStates>;
using End = std::array<double, 2 * kStates + 1>;

struct Loop {
  bool is_implicit, has_twin;
  double horizon, relative, absolute;
};

struct Runaway {};

class Trajectory {
 public:
  Trajectory(const Loop& loop, const Job& job) : loop_(loop), job_(job) {
    std::fill_n(end_.begin(), kStates, HUGE_VAL);
    std::fill_n(end_.begin() + kStates, kStates, -HUGE_VAL);
  }

  End run() {
    try {
      loop_.is_implicit ? run_implicit() : run_explicit();
    } catch (...) {
      end_.fill(HUGE_VAL);
    }
    return end_;
  }

 private:
  template <class State>
  void observe(const State& x, double time) {
    constexpr long kMostSteps = 3'000'000;
    if (++steps_ > kMostSteps || !std::isfinite(x[0])) throw Runaway{};
    for (int i = 0; time >= 0.8 * loop_.horizon && i < kStates; ++i) {
      end_[i] = std::min(end_[i], x[i]);
      end_[kStates + i] = std::max(end_[kStates + i], x[i]);
    }
  }

  // Advances one or two copies of the model with the same steps.
  template <std::size_t kSize>
  void advance(std::array<double, kSize>& x, double from, double to) {
    using State = std::array<double, kSize>;
    const auto system = [swept = job_.data()](const State& at, State& rate, double time) {
      for (std::size_t first = 0; first < kSize; first += kStates)
        rates(swept, &at[first], &rate[first], time);
    };
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::runge_kutta_dopri5<State>>(loop_.absolute, loop_.relative), system, x,
        from, to, 1e-5 * loop_.horizon, [this](const State& at, double time) { observe(at, time); });
  }

  void run_explicit() {
    std::array<double, kStates> x{};
    std::copy_n(job_.begin() + kSwept, kStates, x.begin());
    const double alone = loop_.has_twin ? loop_.horizon / 2 : loop_.horizon;
    advance(x, 0, alone);
    if (!loop_.has_twin) return;

    // The twin is drawn back to a small distance after each part. In the first parts it is still turning.
    constexpr int kParts = 24, kTurningParts = 3;
    constexpr double kDistance = 1e-7;
    std::array<double, 2 * kStates> both{};
    for (int i = 0; i < 2 * kStates; ++i) both[i] = x[i % kStates] * (i < kStates ? 1 : 1 + kDistance);
    for (int part = 0; part < kParts; ++part) {
      advance(both, alone * (1 + part * (1.0 / kParts)), alone * (1 + (part + 1) * (1.0 / kParts)));
      double growth = 1e-100;
      for (int i = 0; i < kStates; ++i)
        growth = std::fmax(growth, std::abs(both[kStates + i] / both[i] - 1) / kDistance);
      if (part >= kTurningParts) end_.back() += std::log(growth);
      for (int i = 0; i < kStates; ++i) both[kStates + i] += (both[kStates + i] - both[i]) * (1 / growth - 1);
    }
  }

  void run_implicit() {
    using State = ublas::vector<double>;
    const double* swept = job_.data();
    const auto system = [swept](const State& x, State& rate, double time) {
      rates(swept, &x[0], &rate[0], time);
    };
    const auto jacobian = [swept](const State& x, ublas::matrix<double>& slopes, double time,
                                  State& by_time) {
      std::array<double, kStates> nudged{}, base{}, changed{};
      std::copy(x.begin(), x.end(), nudged.begin());
      rates(swept, nudged.data(), base.data(), time);
      for (int column = 0; column < kStates; ++column) {
        const double nudge = 1e-8 * (std::abs(x[column]) + 1e-6);
        nudged[column] += nudge;
        rates(swept, nudged.data(), changed.data(), time);
        nudged[column] = x[column];
        for (int row = 0; row < kStates; ++row) slopes(row, column) = (changed[row] - base[row]) / nudge;
      }
      by_time.clear();
    };
    State x(kStates);
    std::copy_n(job_.begin() + kSwept, kStates, x.begin());
    odeint::integrate_adaptive(
        odeint::make_controlled<odeint::rosenbrock4<double>>(loop_.absolute, loop_.relative),
        std::pair(system, jacobian), x, 0.0, loop_.horizon, 1e-8 * loop_.horizon,
        [this](const State& at, double time) { observe(at, time); });
  }

  const Loop& loop_;
  const Job& job_;
  End end_{};
  long steps_ = 0;
};

}  // namespace

int main(int count, char** arguments) {
  const std::vector<std::string> words(arguments, arguments + count);
  if (count != 6) return 2;
  const Loop loop{words[1] == "rosenbrock4", words[5] == "1", std::stod(words[2]), std::stod(words[3]),
                  std::stod(words[4])};
  std::vector<Job> jobs;
  for (Job job{}; std::fread(&job, sizeof job, 1, stdin) == 1;) jobs.push_back(job);
  std::vector<End> ends;
  ends.reserve(jobs.size());

  [[maybe_unused]] const ecosweep::integrate::FlushDenormals flush;
  const std::clock_t began = std::clock();
  for (const Job& job : jobs) ends.push_back(Trajectory(loop, job).run());
  const double seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
  std::fwrite(ends.data(), sizeof(End), ends.size(), stdout);
  std::fwrite(&seconds, sizeof seconds, 1, stdout);
  return 0;
}
