#include <limits>

#include "driver/assemble/slab_filler.hpp"

namespace ecosweep::driver {
namespace {

class LabelFiller final : public SlabFiller {
 public:
  explicit LabelFiller(const FillContext& context)
      : context_(context), slabs_(context.slabs_of(store::Field::outcome)) {}

  [[nodiscard]] std::uint64_t slab_count() const override { return slabs_.count(); }

  void fill(std::uint64_t slab) override {
    const store::Range trajectories = slabs_.cells(slab);
    if (!context_.tiles.has_any(trajectories)) return;
    outcome_.assign(trajectories.count, 0);
    basin_.assign(trajectories.count, -1);
    context_.tiles.read_labels(trajectories, buffer_, outcome_, basin_);
    context_.emit_field(store::Field::outcome, slab, outcome_);
    context_.emit_field(store::Field::basin, slab, basin_);
  }

 private:
  const FillContext& context_;
  const store::Slabs& slabs_;
  std::vector<std::uint8_t> buffer_;
  std::vector<std::int8_t> outcome_;
  std::vector<std::int32_t> basin_;
};

template <typename T>
class NumberFiller final : public SlabFiller {
 public:
  NumberFiller(const FillContext& context, store::Field field, store::Section section,
               std::size_t per_trajectory, std::size_t earlier_bytes = 0)
      : context_(context),
        field_(field),
        section_(section),
        per_trajectory_(per_trajectory),
        earlier_bytes_(earlier_bytes) {}

  [[nodiscard]] std::uint64_t slab_count() const override { return context_.slabs_of(field_).count(); }

  void fill(std::uint64_t slab) override {
    const store::Range trajectories = context_.slabs_of(field_).cells(slab);
    if (!context_.tiles.has_any(trajectories)) return;
    // For whole numbers this is 0.
    values_.assign(trajectories.count * per_trajectory_, std::numeric_limits<T>::quiet_NaN());
    context_.tiles.read_numbers(trajectories, section_, earlier_bytes_, store::writable_bytes_of<T>(values_));
    context_.emit_field(field_, slab, values_);
  }

 private:
  const FillContext& context_;
  store::Field field_;
  store::Section section_;
  std::size_t per_trajectory_;
  std::size_t earlier_bytes_;
  std::vector<T> values_;
};

}  // namespace

void add_trajectory_fillers(SlabFillers& fillers, const FillContext& context) {
  using store::Field;
  using store::Section;
  if (context.layout.has(Field::final_state)) {
    fillers.push_back(std::make_unique<NumberFiller<double>>(
        context, Field::final_state, Section::final_state, context.plan.model.states.size()));
  }
  if (context.layout.has(Field::verdict_time))
    fillers.push_back(
        std::make_unique<NumberFiller<float>>(context, Field::verdict_time, Section::columns, 1));
  if (context.layout.has(Field::basin_rule)) {
    fillers.push_back(std::make_unique<NumberFiller<std::int8_t>>(
        context, Field::basin_rule, Section::columns, 1,
        context.layout.has(Field::verdict_time) ? sizeof(float) : 0));
  }
  if (context.layout.has(Field::outcome)) fillers.push_back(std::make_unique<LabelFiller>(context));
}

}  // namespace ecosweep::driver
