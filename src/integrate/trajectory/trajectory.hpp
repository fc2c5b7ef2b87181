// The driver of one trajectory. It turns a request into segments, keeps the budget, and between segments
// calls on the controller, the switches and the floors. An engine only has to step segments.
#pragma once

#include "integrate/trajectory/controller.hpp"
#include "integrate/trajectory/floors.hpp"
#include "integrate/trajectory/switches.hpp"

namespace ecosweep::integrate {

class Trajectory {
 public:
  /// A state to return to after a trial.
  struct Saved {
    std::vector<double> row;
    Switches::State switches;
    Floors::State floors;
    double turned_back = 0;
    bool implicit = false;
  };

  Trajectory(const System& system, const Layout& layout, const sweep::Settings& settings)
      : settings_(settings),
        at_(system, layout),
        controller_(at_),
        switches_(at_, settings.until.value_or(1)),
        floors_(at_, !settings.until) {}
  Trajectory(const Trajectory&) = delete;

  /// Begins at time 0. Returns false if the start is no state of the system.
  bool launch(const ParameterPoint& parameter_point, std::span<const double> start);
  void request(const Request& request);
  /// After a stop just past a section: a request to end on it instead.
  void request_landing();

  /// Goes on as far as it can alone. Returns true when the engine must step `segment()` and call again, false
  /// at a stop.
  bool proceed();
  double* segment() { return at_.row.data(); }
  [[nodiscard]] Record* record() const { return at_.record; }
  [[nodiscard]] Stop stop() const { return stop_; }

  [[nodiscard]] std::span<const double> y() const { return at_.y(); }
  [[nodiscard]] std::span<const double> slope() const { return at_.slope(); }
  /// The extremes of y since the last request.
  [[nodiscard]] std::span<const double> low() const { return at_.part(at_.layout.low); }
  [[nodiscard]] std::span<const double> high() const { return at_.part(at_.layout.high); }
  /// The first states, as many as fit.
  void state(std::span<double> x) const;
  /// The start, as typed.
  [[nodiscard]] std::span<const double> start() const { return at_.start; }
  /// Whether a population is in truth far rarer than its coordinate says.
  [[nodiscard]] bool is_magnified(std::size_t i, int times = 1) const {
    return floors_.now.magnified[i] >= times;
  }
  /// For a population that is not integrated as a logarithm: the logarithm of its true size at coordinate
  /// `y`, and that of its lowest since the last request.
  [[nodiscard]] double logarithm(std::size_t i, double y) const { return floors_.logarithm(i, y); }
  [[nodiscard]] double lowest_logarithm(std::size_t i) const {
    return std::min(floors_.now.lowest[i], logarithm(i, low()[i]));
  }
  [[nodiscard]] bool was_ever_lost(std::size_t i) const { return floors_.now.losses[i] != Loss::none; }
  /// After a stop just past a section: coordinate `i` where it was crossed, by interpolation.
  [[nodiscard]] double at_crossing(std::size_t i) const { return at_.last_step(i)(crossing_share_); }

  /// The time that the rates see, and the time since the start. They differ after `turn_back_clock`.
  [[nodiscard]] double clock() const { return at_.clock(); }
  [[nodiscard]] double elapsed() const { return turned_back_ + clock(); }
  /// Steps tried since the launch.
  [[nodiscard]] double steps() const { return steps_; }
  /// The share of `max_steps` or of `max_time` that is used, whichever is more.
  [[nodiscard]] double budget_spent() const {
    return std::max(steps_ / static_cast<double>(settings_.max_steps), elapsed() / settings_.max_time);
  }
  [[nodiscard]] bool is_zero(std::size_t i) const { return at_.is_zero(i); }
  [[nodiscard]] Loss loss(std::size_t i) const { return is_zero(i) ? floors_.now.losses[i] : Loss::none; }
  /// Whether it has not left its start, because the rates as typed are exactly zero there.
  [[nodiscard]] bool pinned() const { return switches_.now.pinned; }
  [[nodiscard]] const Work& work() const { return work_; }

  /// Continues from other coordinates. Those marked in `logarithmic` are given by their `logarithm`.
  void move_to(std::span<const double> y, std::span<const bool> logarithmic = {});
  /// Sets a population to zero.
  void lose(std::size_t i, Loss loss);
  /// Sets the clock back by whole periods of the forcing, which keeps its digits.
  void turn_back_clock(double time);
  void save(Saved& saved) const;
  /// Spent steps stay spent.
  void restore(const Saved& saved);

 private:
  bool halt(Stop stop) {
    stop_ = stop;
    return false;
  }
  // These return whether to go on.
  bool arm();
  bool review();
  bool review_landing(const Switches::Landing& landing);
  bool review_progress();
  bool review_crossing();

  [[nodiscard]] bool collapses(std::size_t i, bool finite) const;
  void count_held(bool held) { work_.held += held && !std::exchange(held_, true) ? 1 : 0; }

  const sweep::Settings& settings_;
  Position at_;
  Controller controller_;
  Switches switches_;
  Floors floors_;

  Request request_;
  Stop stop_ = Stop::steps;
  bool stepping_ = false;
  bool held_ = false;
  bool lands_ = false;  // The step of a landing may be rejected, and the section then be crossed anew.
  double crossing_share_ = 0, crossing_level_ = 0;
  double steps_ = 0, allowed_ = 0, turned_back_ = 0;
  Work work_;
};

}  // namespace ecosweep::integrate
