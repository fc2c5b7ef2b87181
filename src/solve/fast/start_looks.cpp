// What a start does every so many steps: it checks its health, seeks equilibria, and chooses a section and a
// method.
#include "solve/fast/start.hpp"

namespace ecosweep::solve::fast {

using result::kNoFigure;
using result::Rule;

bool Start::look(Row row) {
  const auto steps = static_cast<double>(steps_);
  if (point_->is_abandoned || steps_ > work_.settings.max_steps ||
      steps_ - steps_of_return_ > kMostStepsWithoutReturn ||
      !(earlier_time_ + row[Slots::time] < std::min(work_.settings.max_time, kLargestState)) ||
      // Every step since the last look was refused, or was too short to count.
      (!(earlier_time_ + row[Slots::time] > time_of_look_) &&
       steps_ - steps_of_look_ > kStepsBetweenLooks / 2))
    return pass_on(Doubt::of_path);
  for (std::size_t i = 0; i < work_.n; ++i) {
    if (work_.system.is_population(i) && !(row[Slots::x + i] > 0)) return pass_on(Doubt::of_start);
    peak_[i] = std::max({peak_[i], row[slots_.high + i], -row[slots_.low + i]});
    if (!(peak_[i] < kLargestState) ||
        (depth_[i] < kDeepestLogarithm && returns_.count() > 1 && row[slots_.slope + i] > 0))
      return pass_on(Doubt::of_path);
    // The bottom of a trough is slow too, but no saddle is near, and errors do not grow there.
    if (work_.system.is_population(i) && row[Slots::x + i] < kRareShare * peak_[i] &&
        row[slots_.slope + i] > 0) {
      ending_.has_two_paces = true;
      row[Slots::slowest] = kLargestState;
      row[Slots::rebound] = std::min(row[Slots::rebound], kReboundOfDoubt);
    }
    row[slots_.weight + i] = 0.5 / peak_[i];
    if (slots_.has_scales) row[slots_.scale + i] = 0.1 * peak_[i];
  }
  if (!depth_.adjust(work_, *point_, row, is_stiff_)) return pass_on(Doubt::of_path);
  for (std::size_t i = 0; i < work_.n; ++i) x_[i] = row[Slots::x + i];
  if (!work_.kernels.is_forced) {
    if (steps >= next_search_ && !search(row)) return false;
    if (!test_sinks(row)) return false;
  }
  const double longest = work_.kernels.has_returns ? kStepsBetweenLooks : kStepsBetweenLooks / 4;
  row[Slots::steps_left] =
      work_.kernels.is_forced ? longest : std::clamp(next_search_ - steps, longest / 8, longest);
  const bool stays = !work_.kernels.has_implicit || choose_method(row);
  time_of_look_ = earlier_time_ + row[Slots::time];
  steps_of_look_ = steps_;
  return stays || change_pools(row);
}

bool Start::test_sinks(Row row) {
  for (const KnownEquilibrium& known : point_->equilibria) {
    if (known.attractor == kNone) continue;
    if (known.volterra) {
      const double value = known.volterra->value(x_);
      if (value < known.volterra->level())
        return end(row, known.attractor, Rule::volterra_function,
                   {"Volterra's function", value, kNoFigure, known.volterra->level()});
    }
    const double distance = known.distance(x_);
    if (distance < kAtSink && steps_ > 0)
      return end(row, known.attractor, Rule::stable_equilibrium, {"distance", distance, kNoFigure, kAtSink});
    if (distance < kReachOfNode && known.node_rate < 0 && steps_ > 0) {
      if (const auto tested =
              approach_.holds(known, x_, earlier_time_ + row[Slots::time], 1 / row[Slots::inverse_tolerance]))
        return end(row, known.attractor, Rule::steady_approach, *tested);
    }
    if (kToleranceOfDistance * distance * row[Slots::inverse_tolerance] < 1) set_tolerance(row, distance);
  }
  return true;
}

bool Start::search(Row row) {
  const bool has_returned = steps_of_return_ > steps_of_search_;
  next_search_ = kSearchGrowth * static_cast<double>(steps_) + kFirstSearch;
  double nearest = HUGE_VAL;
  for (const KnownEquilibrium& known : point_->equilibria) {
    if (known.attractor != kNone) nearest = std::min(nearest, known.distance(x_));
  }
  constexpr double kNear = 0.3;
  const bool closes_in = nearest < kNear && nearest < 0.9 * sink_distance_;
  sink_distance_ = nearest;

  // Guesses: without the populations that are rare and falling, without all that have only fallen, and the
  // middle of the range.
  std::array<Values, 3> guesses{x_, x_, x_};
  double moved = 0;
  for (std::size_t i = 0; i < work_.n; ++i) {
    const double low = row[slots_.low + i], high = row[slots_.high + i];
    const bool falls = work_.system.is_population(i) && row[slots_.slope + i] < 0;
    const bool is_rare = falls && x_[i] < 10 * kRareShare * peak_[i];
    if (is_rare) guesses[0][i] = 0;
    if (is_rare || (falls && x_[i] <= low && x_[i] < high / 2)) guesses[1][i] = 0;
    guesses[2][i] = falls && high < 10 * kRareShare * peak_[i] ? 0 : (low + high) / 2;
    moved = std::max(moved, (high - low) / (falls || !work_.system.is_population(i) ? peak_[i] : high));
  }
  const KnownEquilibrium* found = nullptr;
  // A trajectory that keeps returning to a section with an attractor on it needs no other.
  constexpr std::uint64_t kPatience = 512;
  if (!closes_in && !(has_returned && !point_->attractors.empty() && steps_ < kPatience)) {
    for (std::size_t k = has_returned ? 2 : 0; k < guesses.size(); ++k) {
      if (k > 0 && guesses[k] == guesses[k - 1]) continue;
      found = finder_.find(*point_, guesses[k], peak_);
      if (found != nullptr && (found->attractor != kNone || found->section != kNone || found->is_neutral))
        break;
    }
    if (found != nullptr && found->is_neutral && found->distance(x_) < kNear) return pass_on(Doubt::of_point);
  }
  const bool has_sink = closes_in || (found != nullptr && found->attractor != kNone);
  still_ = moved < kStill && !has_sink && !has_returned ? still_ + 1 : 0;
  if (still_ > 3) return pass_on(Doubt::of_path);

  if (work_.kernels.has_returns) choose_section(row, found);
  if (!has_returned) close_window(row);
  at_search_ = x_;
  steps_of_search_ = steps_;
  return true;
}

void Start::choose_section(Row row, const KnownEquilibrium* found) {
  const auto is_swept = [&](const Section& section) {
    const auto k = static_cast<std::size_t>(section.state);
    return row[slots_.low + k] < section.level && section.level < row[slots_.high + k];
  };
  // A focus captures on its own section alone.
  if (found != nullptr && found->section != kNone && found->section != section_ &&
      (section_ == kNone || (found->attractor != kNone && point_->attractors.size() == 1 && set_ == kNone &&
                             is_swept(point_->sections[static_cast<std::size_t>(found->section)]))))
    return adopt_section(row, found->section);
  if (section_ == kNone && point_->section != kNone) return adopt_section(row, point_->section);
  if (steps_of_return_ > steps_of_search_) return;

  constexpr std::uint64_t kPatience = 1000;  // The slowest state may need this many steps to show its swing.
  StateSet present = 0, swinging = 0;
  for (std::size_t i = 0; i < work_.n; ++i) {
    const double low = row[slots_.low + i], high = row[slots_.high + i], turn = (high - low) / 10;
    if (work_.system.is_population(i) && high < kRareShare * peak_[i]) continue;
    present |= only(i);
    const bool has_peak = high - turn > std::max(x_[i], at_search_[i]);
    const bool has_trough = low + turn < std::min(x_[i], at_search_[i]);
    // A state that comes in spikes is nearly always at one end of its range.
    const bool has_swung =
        steps_ - steps_of_search_ > kPatience / 4 ? has_peak || has_trough : has_peak && has_trough;
    if (turn > 10 * tolerance_ * std::abs(high) && has_swung) swinging |= only(i);
  }
  if (swinging == 0) return;
  work_.place_field(*point_, row);
  const int state = finder_.slowest_state(steps_ - steps_of_return_ < kPatience ? present : swinging);
  const auto k = static_cast<std::size_t>(state);
  if (!contains(swinging, k)) return;
  for (std::size_t index = 0; index < point_->sections.size(); ++index) {
    const Section& section = point_->sections[index];
    if (static_cast<int>(index) != section_ && section.state == state && is_swept(section))
      return adopt_section(row, static_cast<int>(index));
  }
  point_->sections.push_back({state, (row[slots_.low + k] + row[slots_.high + k]) / 2, peak_});
  adopt_section(row, static_cast<int>(point_->sections.size() - 1));
}

void Start::adopt_section(Row row, int section) {
  section_ = section;
  work_.set_section(row, section == kNone ? nullptr : &point_->sections[static_cast<std::size_t>(section)]);
  returns_.clear();
  jumps_ = 0;
  if (section >= 0 && section < 64) sections_tried_ |= std::uint64_t{1} << section;
}

// Whichever method covers more time for its cost. Returns false if the start changes pools.
bool Start::choose_method(Row row) {
  const auto steps = static_cast<double>(steps_ - steps_of_look_);
  const double covered = earlier_time_ + row[Slots::time] - time_of_look_;
  if (is_stiff_) {
    credit_ = std::min(credit_ + covered / explicit_step_ - kImplicitCost * steps, kMostCredit);
    if (credit_ == kMostCredit && returns_.count() > 0) point_->explicit_step = explicit_step_;
    if (credit_ >= 0) return true;
    is_stiff_ = false;
    next_trial_ = 3 * static_cast<double>(steps_);
    point_->steps_before_implicit = std::min(next_trial_, 8 * kStepsBetweenLooks);
    point_->explicit_step = 0;
    row[Slots::step] = std::min(row[Slots::step], explicit_step_);
    work_.refresh_slopes(*point_, row);
    return false;
  }
  if (static_cast<double>(steps_) < std::max(next_trial_, kFirstTrial)) return true;
  const double step = std::max(covered / steps, row[Slots::step] / 2);
  for (std::size_t i = 0; i < work_.n; ++i) {
    const bool is_free = work_.system.is_population(i) && x_[i] < 10 * kRareShare * peak_[i];
    const double size = work_.system.is_population(i) ? x_[i] : peak_[i];
    if (!is_free && !(step * std::abs(row[slots_.slope + i]) < kStiffStride * size)) return true;
  }
  is_stiff_ = true;
  explicit_step_ = step;
  credit_ = kFirstCredit;
  row[Slots::steps_left] = std::min(row[Slots::steps_left], kFirstSearch);
  return false;
}

}  // namespace ecosweep::solve::fast
