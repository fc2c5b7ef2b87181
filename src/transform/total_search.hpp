// Sums of states that never change, such as S + I + R.
#pragma once

#include <string>

#include "transform/probes.hpp"

namespace ecosweep::transform {

struct Total {
  std::vector<double> weights;  ///< One for each state.
  /// Set if the total is zero and this state is the sum of the others, as is N in N - S - I - R. Such a total
  /// need only stay zero: its rate may be a multiple of itself.
  std::optional<std::size_t> sum_state = {};
  bool bounds_members = false;  ///< Whether it adds up populations, with positive weights.

  /// Its value, which is 0 if it is zero but for rounding.
  [[nodiscard]] double of(std::span<const double> state) const;
  /// The sum of the sizes of its terms.
  [[nodiscard]] double size_at(std::span<const double> state) const;
  [[nodiscard]] bool is_equal_at(std::span<const double> one, std::span<const double> other) const;
  /// `S + 2*I - R`, with each weight divided by `unit`. `without` is a state to leave out.
  [[nodiscard]] std::string text(const model::Model& model, double unit = 1,
                                 std::size_t without = SIZE_MAX) const;
};

using Totals = std::vector<Total>;

/// Whether the same states take part, with the same signs.
bool have_same_form(const Totals& a, const Totals& b);
bool have_same_weights(const Totals& a, const Totals& b);

/// Totals of one form, as some point of a sweep has them.
struct TotalsForm {
  Totals totals;
  bool weights_vary = false;  ///< Whether they differ at other points.
};

/// It keeps scratch space: give each thread its own copy.
class TotalFinder {
 public:
  /// A fixed flow out of a population goes on while that is held at zero, and so changes the total.
  enum class AtZero : std::uint8_t { must_hold, may_break };

  explicit TotalFinder(const Subject& subject, AtZero at_zero = AtZero::must_hold);

  /// The totals at a parameter point. Two of its starts tell which are zero. There are none if nothing moves.
  Totals at(std::span<const double> parameters, std::span<const double> first, std::span<const double> last);
  /// The same for a point of the subject.
  Totals at(const Subject& subject, std::uint64_t point);
  /// Whether these are conserved at a point, which is quicker to tell.
  bool hold_at(const Totals& totals, std::span<const double> parameters);
  /// False if the point is sure not to have totals of this form, which is quicker still.
  bool may_have(const TotalsForm& form, std::span<const double> parameters);

  struct Survey {
    std::vector<TotalsForm> forms;
    bool same_everywhere = true;  ///< Whether every point that was tried has the same totals.
  };
  /// Tries the ends of each axis and a line along it, as far as some milliseconds allow.
  Survey survey(const Subject& subject);

 private:
  void find_sums_of_parts(const Subject& subject);
  bool holds_at(const Total& total, std::span<const double> parameters);
  bool cancels(const numerics::Samples& samples, const Total& total);
  bool breaks_at_zero(const Total& total, std::span<const double> parameters);

  std::vector<model::StateKind> kinds_;
  std::vector<std::size_t> columns_;  ///< The states that may take part: all but angles.
  std::optional<Probes> rates_, signed_rates_;
  Totals sums_of_parts_;
  std::vector<double> weights_;
};

}  // namespace ecosweep::transform
