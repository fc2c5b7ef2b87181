// A job that follows an orbit from one return to the next, landing exactly on the section each time.
#pragma once

#include "solve/fast/workspace.hpp"

namespace ecosweep::solve::fast {

class OrbitJob : public integrate::Job {
 public:
  bool attend(Row row, int zone, std::uint64_t steps) final;

 protected:
  explicit OrbitJob(Workspace& workspace) : work_(workspace) { waiting_row.resize(work_.slots.of_orbit); }

  struct Course {
    Point* point = nullptr;
    int section = kNone;
    StateSet absent = 0;
    bool is_stiff = false;
    double tolerance = 0, first_step = 0;
    double most_steps = 0;  ///< In one loop.
  };
  /// Enters a pool at `x` on the section, with a perturbation given in the section's coordinates.
  void launch(const Course& course, const Values& x, const Values& perturbation);

  /// At each return. The row's integrals, extremes and `elapsed_` cover the time since the launch. Returns
  /// whether to go on.
  virtual bool on_return(Row row) = 0;
  /// If a loop outlasts its steps, or leaves the range of a double.
  virtual void on_lost() = 0;

  [[nodiscard]] const Section& section() const {
    return course_.point->sections[static_cast<std::size_t>(course_.section)];
  }
  /// The perturbation in a row, moved along the flow onto the section, in the section's coordinates.
  [[nodiscard]] Values perturbation(Row row) const;
  void set_perturbation(Row row, const Values& perturbation) const;
  /// Of the states since the launch. Two sets of them agree within `share` of the range.
  [[nodiscard]] std::vector<result::StateFigures> figures(Row row, double share) const;

  Workspace& work_;
  Course course_;
  double elapsed_ = 0;

 private:
  void land(Row row);
};

}  // namespace ecosweep::solve::fast
