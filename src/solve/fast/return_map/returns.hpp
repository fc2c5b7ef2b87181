// The latest returns of one trajectory to a section, and what they show.
#pragma once

#include "result/evidence.hpp"
#include "solve/fast/point.hpp"

namespace ecosweep::solve::fast {

class Returns {
 public:
  struct Note {
    StateSet rare = 0;  ///< Populations that stayed rare throughout the loop before it.
    double size = 1;    ///< Of that loop, up to 1.
    // How long the returns at this phase have approached a fixed point as predicted, and from how far.
    int fixed_point = kNone;
    int predicted = 0;
    double from = 0;
  };
  /// The returns come back to within `distance` after `lag`, apart from populations that are dying out.
  struct Repeat {
    std::size_t lag = 0;
    double distance = HUGE_VAL;
    StateSet fading = 0;
  };

  explicit Returns(std::size_t states) : n_(states) {}

  void clear() {
    count_ = 0;
    before_jump_ = {};
    closest_.clear();
  }
  /// Forgets the returns, but not how long they have approached a fixed point as predicted.
  void clear_for_jump(std::size_t lag) {
    before_jump_ = {};
    for (std::size_t age = 0; age < lag && before_jump_.predicted == 0; ++age) before_jump_ = note(age);
    count_ = 0;
  }
  /// Makes room for another, whose coordinates the caller writes.
  double* add(Note note);
  [[nodiscard]] std::size_t count() const { return count_; }
  /// Age 0 is the latest.
  [[nodiscard]] const double* y(std::size_t age) const { return &coordinates_[place(age) * n_]; }
  [[nodiscard]] const Note& note(std::size_t age) const { return notes_[place(age)]; }

  /// The shortest lag at which a whole period repeats to within `wanted`, or else the lag that repeats best.
  [[nodiscard]] Repeat find_repeat(double wanted) const;
  /// Between the return of an age and the one a lag before it.
  [[nodiscard]] double displacement(std::size_t age, std::size_t lag) const;
  /// Whether the last two displacements at a lag point the same way, as along a slow approach.
  [[nodiscard]] bool is_drifting(std::size_t lag) const;
  /// Whether a population that is not rare has only risen, or only fallen, over so many returns.
  [[nodiscard]] bool has_trend(std::size_t span) const;
  /// The largest size of a loop in the last `lag`.
  [[nodiscard]] double size(std::size_t lag) const;

  struct Approach {
    bool is_near = false, is_closing = false, is_captured = false;
    double distance = HUGE_VAL;
    double finest = HUGE_VAL;  ///< The least distance that the next test must resolve.
    result::Tested tested;
  };
  /// Tests the return of an age against a fixed point. Earlier returns must have been tested first.
  Approach approach(std::size_t age, FixedPoint& fixed, int index);

 private:
  static constexpr std::size_t kKept = 4 * kLongestLag;
  [[nodiscard]] std::size_t place(std::size_t age) const { return (count_ - 1 - age) % kKept; }
  [[nodiscard]] StateSet fading(std::size_t age, std::size_t lag) const;

  std::size_t n_, count_ = 0;
  std::vector<double> coordinates_;
  std::vector<Note> notes_;
  Note before_jump_;
  Values closest_;  ///< For each fixed point, the distance to beat.
};

}  // namespace ecosweep::solve::fast
