#include <limits>

#include "driver/assemble/slab_filler.hpp"

namespace ecosweep::driver {
namespace {

using store::Field;

constexpr float kNoFloat = std::numeric_limits<float>::quiet_NaN();

// One attractor slot of every point in a slab.
struct SlotColumns {
  std::vector<std::int8_t> outcome, stable, continuum, survives;
  std::vector<float> fraction, period, exponent, frequency;
  std::vector<double> min, mean, max, state;

  void clear(std::size_t points, std::size_t states) {
    for (auto* column : {&outcome, &stable, &continuum}) column->assign(points, 0);
    for (auto* column : {&fraction, &period, &exponent, &frequency}) column->assign(points, kNoFloat);
    for (auto* column : {&min, &mean, &max, &state}) column->assign(points * states, result::kNoFigure);
    survives.assign(points * states, 0);
  }

  void set(std::size_t row, const result::Attractor& attractor, double start_count) {
    outcome[row] = static_cast<std::int8_t>(attractor.outcome);
    stable[row] = attractor.stable ? 1 : 0;
    continuum[row] = attractor.continuum ? 1 : 0;
    fraction[row] = static_cast<float>(static_cast<double>(attractor.starts) / start_count);
    period[row] = static_cast<float>(attractor.period);
    exponent[row] = static_cast<float>(attractor.exponent);
    frequency[row] = static_cast<float>(attractor.frequency);
    std::size_t cell = row * attractor.states.size();
    for (const result::StateFigures& figures : attractor.states) {
      survives[cell] = figures.survives ? 1 : 0;
      min[cell] = figures.min;
      mean[cell] = figures.mean;
      max[cell] = figures.max;
      state[cell++] = figures.point;
    }
  }

  void emit(const FillContext& context, std::uint64_t slab, std::uint64_t slot) const {
    context.emit_field(Field::attractor_outcome, slab, outcome, slot);
    context.emit_field(Field::attractor_stable, slab, stable, slot);
    context.emit_field(Field::attractor_continuum, slab, continuum, slot);
    context.emit_field(Field::attractor_fraction, slab, fraction, slot);
    context.emit_field(Field::attractor_period, slab, period, slot);
    context.emit_field(Field::attractor_exponent, slab, exponent, slot);
    context.emit_field(Field::attractor_frequency, slab, frequency, slot);
    context.emit_field(Field::attractor_survives, slab, survives, slot);
    context.emit_field(Field::attractor_min, slab, min, slot);
    context.emit_field(Field::attractor_mean, slab, mean, slot);
    context.emit_field(Field::attractor_max, slab, max, slot);
    context.emit_field(Field::attractor_state, slab, state, slot);
  }
};

class PointFiller final : public SlabFiller {
 public:
  PointFiller(const FillContext& context, Summary& summary)
      : context_(context),
        summary_(summary),
        slabs_(context.slabs_of(Field::regime)),
        start_count_(context.plan.start_count()),
        state_count_(context.plan.model.states.size()),
        slots_(context.tiles.most_attractors()) {}

  [[nodiscard]] std::uint64_t slab_count() const override { return slabs_.count(); }

  void fill(std::uint64_t slab) override {
    const store::Range points = slabs_.cells(slab);
    if (!context_.tiles.has_any({points.first * start_count_, points.count * start_count_})) return;
    regime_.assign(points.count, 0);
    outcomes_.assign(points.count, 0);
    survivors_.assign(points.count * state_count_, 0);
    stable_count_.assign(points.count, 0);
    undecided_.assign(points.count, kNoFloat);
    std::size_t slots_used = 0;

    context_.tiles.visit(points, buffer_, [&](std::uint64_t point, const store::PointEnds& ends, bool whole) {
      for (; slots_used < ends.attractors.size(); ++slots_used)
        slots_[slots_used].clear(points.count, state_count_);
      set_attractors(point - points.first, ends);
      if (whole) set_regime(point - points.first, ends);
    });

    context_.emit_field(Field::regime, slab, regime_);
    context_.emit_field(Field::regime_outcomes, slab, outcomes_);
    context_.emit_field(Field::regime_survivors, slab, survivors_);
    context_.emit_field(Field::attractor_count, slab, stable_count_);
    context_.emit_field(Field::undecided_fraction, slab, undecided_);
    for (std::size_t slot = 0; slot < slots_used; ++slot) slots_[slot].emit(context_, slab, slot);
  }

 private:
  void set_attractors(std::size_t row, const store::PointEnds& ends) {
    summary_.outcomes[code_of(Outcome::undecided)] += ends.undecided;
    summary_.outcomes[code_of(Outcome::failed)] += ends.failed;
    for (std::size_t slot = 0; slot < ends.attractors.size(); ++slot) {
      const result::Attractor& attractor = ends.attractors[slot];
      slots_[slot].set(row, attractor, static_cast<double>(start_count_));
      summary_.outcomes[code_of(attractor.outcome)] += attractor.starts;
    }
  }

  void set_regime(std::size_t row, const store::PointEnds& ends) {
    const Outcome regime = result::regime_of(ends.attractors, ends.undecided, ends.failed);
    regime_[row] = static_cast<std::int8_t>(regime);
    undecided_[row] = static_cast<float>(static_cast<double>(ends.undecided + ends.failed) /
                                         static_cast<double>(start_count_));
    bool has_lone_attractor = false;
    for (const result::Attractor& attractor : ends.attractors) {
      if (!attractor.stable) continue;
      outcomes_[row] |= 1 << code_of(attractor.outcome);
      has_lone_attractor = has_lone_attractor || attractor.starts == 1;
      // Survives on none (0) or all (2) until one attractor disagrees with the first.
      const bool first = stable_count_[row]++ == 0;
      for (std::size_t state = 0; state < state_count_; ++state) {
        std::int8_t& survivors = survivors_[row * state_count_ + state];
        const std::int8_t here = attractor.states[state].survives ? 2 : 0;
        survivors = first || survivors == here ? here : std::int8_t{1};
      }
    }
    ++summary_.regimes[code_of(regime)];
    if (has_lone_attractor && start_count_ > 1) ++summary_.points_with_lone_attractor;
  }

  const FillContext& context_;
  Summary& summary_;
  const store::Slabs& slabs_;
  std::uint64_t start_count_;
  std::size_t state_count_;
  std::vector<std::uint8_t> buffer_;
  std::vector<std::int8_t> regime_, survivors_;
  std::vector<std::int32_t> outcomes_, stable_count_;
  std::vector<float> undecided_;
  std::vector<SlotColumns> slots_;
};

}  // namespace

void add_point_fillers(SlabFillers& fillers, const FillContext& context, Summary& summary) {
  if (context.layout.has(Field::regime)) fillers.push_back(std::make_unique<PointFiller>(context, summary));
}

}  // namespace ecosweep::driver
