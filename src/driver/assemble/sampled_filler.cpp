#include <algorithm>
#include <map>
#include <optional>

#include "driver/assemble/slab_filler.hpp"

namespace ecosweep::driver {
namespace {

// Walks through the cells of some of the sweep's dimensions, with the others at index 0.
class Odometer {
 public:
  Odometer(const sweep::Plan& plan, const std::vector<std::size_t>& dimensions)
      : start_count_(plan.start_count()) {
    const std::vector<const sweep::Dimension*> all = store::all_dimensions(plan);
    std::uint64_t stride = 1;
    for (std::size_t d = all.size(); d-- > 0; stride *= all[d]->size) {
      if (std::ranges::find(dimensions, d) != dimensions.end()) wheels_.push_back({all[d]->size, stride, 0});
    }
  }

  [[nodiscard]] std::uint64_t cell_count() const {
    std::uint64_t count = 1;
    for (const Wheel& wheel : wheels_) count *= wheel.size;
    return count;
  }

  void move_to(std::uint64_t cell) {
    trajectory_ = 0;
    for (Wheel& wheel : wheels_) {
      wheel.index = cell % wheel.size;
      cell /= wheel.size;
      trajectory_ += wheel.index * wheel.stride;
    }
  }

  void advance() {
    for (Wheel& wheel : wheels_) {
      trajectory_ += wheel.stride;
      if (++wheel.index < wheel.size) return;
      trajectory_ -= wheel.size * wheel.stride;
      wheel.index = 0;
    }
  }

  [[nodiscard]] std::uint64_t point() const { return trajectory_ / start_count_; }
  [[nodiscard]] std::uint64_t start() const { return trajectory_ % start_count_; }

 private:
  struct Wheel {
    std::uint64_t size;
    std::uint64_t stride;
    std::uint64_t index;
  };

  std::uint64_t start_count_;
  std::vector<Wheel> wheels_;  // The fastest first.
  std::uint64_t trajectory_ = 0;
};

// The sampled values that have the same dimensions. They are computed again rather than kept in the journal.
class SampledFiller final : public SlabFiller {
 public:
  SampledFiller(const FillContext& context, std::vector<std::size_t> members, Odometer odometer)
      : context_(context),
        members_(std::move(members)),
        odometer_(std::move(odometer)),
        columns_(members_.size()) {}

  [[nodiscard]] std::uint64_t slab_count() const override { return slabs().count(); }

  void fill(std::uint64_t slab) override {
    const sweep::Plan& plan = context_.plan;
    if (!cursor_) cursor_ = plan.make_cursor();
    const bool needs_starts = std::ranges::any_of(
        members_, [&](std::size_t member) { return plan.sampled_values[member].is_start; });
    std::vector<double> parameters(plan.model.parameters.size());
    std::vector<double> start(plan.model.states.size());
    std::optional<std::uint64_t> point;

    const store::Range cells = slabs().cells(slab);
    for (std::vector<double>& column : columns_) column.resize(cells.count);
    odometer_.move_to(cells.first);
    for (std::uint64_t row = 0; row < cells.count; ++row, odometer_.advance()) {
      if (point != odometer_.point()) cursor_->parameters(point.emplace(odometer_.point()), parameters);
      if (needs_starts) cursor_->start(odometer_.start(), parameters, start);
      for (std::size_t i = 0; i < members_.size(); ++i) {
        const sweep::SampledValue& value = plan.sampled_values[members_[i]];
        columns_[i][row] = (value.is_start ? start : parameters)[value.index];
      }
    }
    for (std::size_t i = 0; i < members_.size(); ++i)
      context_.emit({members_[i], slab, 0}, store::bytes_of<double>(columns_[i]));
  }

 private:
  [[nodiscard]] const store::Slabs& slabs() const {
    return context_.layout.variables()[members_.front()].slabs;
  }

  const FillContext& context_;
  std::vector<std::size_t> members_;
  Odometer odometer_;
  std::unique_ptr<sweep::Cursor> cursor_;
  std::vector<std::vector<double>> columns_;
};

}  // namespace

void add_sampled_fillers(SlabFillers& fillers, const FillContext& context, std::uint64_t most_cells) {
  std::map<std::vector<std::size_t>, std::vector<std::size_t>> groups;
  for (std::size_t i = 0; i < context.plan.sampled_values.size(); ++i)
    groups[context.plan.sampled_values[i].dimensions].push_back(i);
  for (const auto& [dimensions, members] : groups) {
    Odometer odometer(context.plan, dimensions);
    if (odometer.cell_count() <= most_cells)
      fillers.push_back(std::make_unique<SampledFiller>(context, members, std::move(odometer)));
  }
}

}  // namespace ecosweep::driver
