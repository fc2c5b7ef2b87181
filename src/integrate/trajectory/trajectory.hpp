// One trajectory under way. It turns a request into segments, and between them deals with switches,
// populations that reach zero, stiffness and the budget. An engine only has to step segments.
#pragma once

#include <memory>
#include <optional>

#include "integrate/methods/stiff_stepper.hpp"
#include "integrate/parameter_point.hpp"
#include "numerics/hermite.hpp"

namespace ecosweep::integrate {

/// The plane on which one coordinate rises through a level. An angle may instead fall through it, and counts
/// modulo a turn.
struct Section {
  std::size_t state = 0;
  double level = 0;
  double direction = 1;

  bool operator==(const Section&) const = default;
};

/// Integrate until the first of these is met.
struct Request {
  double until = kInfinity;
  double steps = kInfinity;
  std::optional<Section> section;
  const double* zone =
      nullptr;  ///< The centre of an ellipsoid and then its shape. Ignored if the layout has no zone.
  double tolerance = 0;
  double largest_step = kInfinity;
  Record* record = nullptr;  ///< Gets every step.
  bool first_loss = false;   ///< Whether losing a population ends the request, as if its steps were spent.
};

enum class Stop : std::uint8_t {
  // The request was met.
  time,
  steps,
  section,
  zone,
  // The trajectory cannot go on.
  escaped,       ///< To infinity.
  out_of_range,  ///< The quick form of the system cannot carry it. The logarithmic one can.
  max_steps,
  max_time,
  not_a_number,
  step_collapsed,
};

constexpr bool is_final(Stop stop) { return stop >= Stop::escaped; }

struct Work {
  std::uint64_t steps = 0;
  std::uint64_t implicit_steps = 0;
  std::uint64_t held = 0;  ///< Trajectories on which a population was held at zero.
};

class Trajectory {
 public:
  /// How a population came to be zero.
  enum class Loss : std::uint8_t { none, finite_time, underflow };

  Trajectory(const System& system, const Layout& layout, const sweep::Settings& settings);

  /// Begins at time 0. Returns false if the start is no state of the system.
  bool launch(const ParameterPoint& parameter_point, std::span<const double> start);
  void request(const Request& request);
  /// After a stop just past a section: a request to end on it instead.
  void request_landing();

  /// Goes on as far as it can alone. Returns true when the engine must step `segment()` and call again, false
  /// at a stop.
  bool proceed();
  double* segment() { return now_.segment.data(); }
  [[nodiscard]] Record* record() const { return request_.record; }
  [[nodiscard]] Stop stop() const { return stop_; }

  [[nodiscard]] std::span<const double> y() const { return part(Layout::y); }
  [[nodiscard]] std::span<const double> slope() const { return part(layout_.slope); }
  /// The extremes of y since the last request.
  [[nodiscard]] std::span<const double> low() const { return part(layout_.low); }
  [[nodiscard]] std::span<const double> high() const { return part(layout_.high); }
  /// The first states, as many as fit.
  void state(std::span<double> x) const;
  /// Whether a population is in truth far rarer than its coordinate says.
  [[nodiscard]] bool is_magnified(std::size_t i) const { return now_.magnified[i] > 0; }
  /// After a stop just past a section: coordinate `i` where it was crossed, by interpolation.
  [[nodiscard]] double at_crossing(std::size_t i) const;

  /// The time that the rates see, and the time since the start. They differ after `turn_back_clock`.
  [[nodiscard]] double clock() const { return now_.segment[Layout::time]; }
  [[nodiscard]] double elapsed() const { return now_.turned_back + clock(); }
  /// Steps tried since the launch.
  [[nodiscard]] double steps() const { return steps_; }
  /// The share of `max_steps` or of `max_time` that is used, whichever is more.
  [[nodiscard]] double budget_spent() const {
    return std::max(steps_ / static_cast<double>(settings_.max_steps), elapsed() / settings_.max_time);
  }
  [[nodiscard]] bool is_zero(std::size_t i) const {
    return system_.is_population(i) && y()[i] == system_.zero(i);
  }
  [[nodiscard]] Loss loss(std::size_t i) const { return is_zero(i) ? now_.losses[i] : Loss::none; }
  /// Whether it has not left its start, because the rates as typed are exactly zero there.
  [[nodiscard]] bool pinned() const { return now_.pinned; }
  [[nodiscard]] const Work& work() const { return work_; }

  /// Continues from other coordinates.
  void move_to(std::span<const double> y);
  /// Sets the clock back by whole periods of the forcing, which keeps its digits.
  void turn_back_clock(double time);
  /// Marks a state to return to after a trial. Spent steps stay spent.
  void save() { saved_ = now_; }
  void restore() {
    now_ = saved_;
    checked_y_[0] = kInfinity;  // A repeated trial passes the same states, and that is no stall.
  }

 private:
  // An implicit step costs as much as fifty in a lane, so stiffness must last before it pays to look for it.
  static constexpr double kStepsBetweenChecks = 512;

  static constexpr double kMagnification = 1e100;

  struct State {
    std::vector<double> segment;
    std::vector<Loss> losses;
    std::vector<int> magnified;  // How many times each population was magnified to keep it from underflow.
    double turned_back = 0;
    double next_switch = kInfinity;
    bool implicit = false;
    bool pinned = false;
  };
  // A single step, cut to end where a coordinate meets a level.
  struct Landing {
    std::size_t state = 0;
    double level = 0;
    double next_step = 0;
    bool on_section = false;
  };

  [[nodiscard]] std::span<const double> part(std::size_t first) const { return {&now_.segment[first], n_}; }
  [[nodiscard]] numerics::Hermite last_step(std::size_t i) const;
  double& slot(std::size_t index) { return now_.segment[index]; }
  bool halt(Stop stop) {
    stop_ = stop;
    return false;
  }

  // These return whether to go on.
  bool arm();
  bool review();
  bool review_health();
  bool review_stall();
  bool review_floor(std::size_t i);
  bool finish_landing();

  [[nodiscard]] bool has_underflowed() const;
  void enter_interval();
  void refresh_slope();
  bool starts_at_equilibrium();
  void wait_pinned(double until);
  void choose_first_step();
  void rewind(std::size_t i, double level, double share, bool on_section);
  void lower_floor(std::size_t i);
  void lose(std::size_t i, Loss loss);
  bool may_be_lost(std::size_t i);
  bool magnify();
  void unmagnify();
  void set_ceiling(std::size_t i);
  bool reaches_zero(std::size_t i);
  bool about_to_reach_zero(std::size_t i);
  StiffStepper& stiff_stepper();

  const System& system_;
  const Layout& layout_;
  const sweep::Settings& settings_;
  const ParameterPoint* parameter_point_ = nullptr;
  std::size_t n_;
  StepRules rules_;
  std::unique_ptr<StiffStepper> stiff_stepper_;
  State now_, saved_;
  Request request_;
  std::optional<Landing> landing_;
  Stop stop_ = Stop::steps;
  bool stepping_ = false;
  bool held_ = false;
  bool lands_ = false;  // The step of a landing may be rejected, and the section then be crossed anew.
  int calm_checks_ = 0;
  double crossing_share_ = 0, crossing_level_ = 0;
  double steps_ = 0, allowed_ = 0, next_check_ = 0, check_interval_ = 0, checked_steps_ = 0,
         checked_time_ = 0;
  std::vector<double> start_, checked_y_, xt_, rates_;
  Work work_;
};

}  // namespace ecosweep::integrate
