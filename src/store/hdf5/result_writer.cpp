#include "store/hdf5/result_writer.hpp"

#include <fmt/core.h>
#include <hdf5_hl.h>

#include <deque>
#include <limits>

#include "store/hdf5/attributes.hpp"
#include "store/hdf5/draft_driver.hpp"
#include "store/hdf5/result_file.hpp"

namespace ecosweep::store {
namespace {

// netCDF lists things in the order in which they were made, and needs that order to write to a file.
constexpr unsigned kCreationOrder = H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED;

const H5::PredType& hdf5_type(Type type) {
  if (type == Type::int8) return memory_type<std::int8_t>();
  if (type == Type::int32) return memory_type<std::int32_t>();
  return type == Type::float32 ? memory_type<float>() : memory_type<double>();
}

std::vector<hsize_t> as_hdf5_sizes(const std::vector<std::uint64_t>& sizes) {
  return {sizes.begin(), sizes.end()};
}

H5::DSetCreatPropList dataset_properties() {
  H5::DSetCreatPropList properties;
  require_success(H5Pset_attr_creation_order(properties.getId(), kCreationOrder));
  require_success(H5Pset_obj_track_times(properties.getId(), false));
  return properties;
}

H5::FileCreatPropList file_properties() {
  H5::FileCreatPropList properties;
  require_success(H5Pset_link_creation_order(properties.getId(), kCreationOrder));
  require_success(H5Pset_attr_creation_order(properties.getId(), kCreationOrder));
  require_success(H5Pset_obj_track_times(properties.getId(), false));
  return properties;
}

H5::FileAccPropList file_access(Draft& draft) {
  H5::Exception::dontPrint();
  H5::FileAccPropList access;
  direct_to_draft(access, draft);
  access.setLibverBounds(H5F_LIBVER_V18, H5F_LIBVER_V18);
  return access;
}

void describe(const H5::DataSet& dataset, const std::string& long_name, bool logarithmic) {
  put_text(dataset, "long_name", long_name);
  if (logarithmic) put_text(dataset, "scale", "log");
}

}  // namespace

struct NetcdfFile {
  struct Scale {
    H5::DataSet dataset;
    hsize_t size;
  };

  H5::H5File file;
  std::deque<Scale> scales;
  std::deque<H5::DataSet> datasets;

  explicit NetcdfFile(Draft& draft)
      : file(draft.file.path().string(), H5F_ACC_TRUNC, file_properties(), file_access(draft)) {}

  H5::DataSet create(const std::string& name, const H5::DataType& type, const std::vector<hsize_t>& sizes,
                     const H5::DSetCreatPropList& properties = dataset_properties()) const {
    const H5::LinkCreatPropList link;
    link.setCharEncoding(H5T_CSET_UTF8);
    return file.createDataSet(name, type, H5::DataSpace(static_cast<int>(sizes.size()), sizes.data()),
                              properties, H5::DSetAccPropList::DEFAULT, link);
  }

  // Without values it is a bare dimension, which takes no room however long it is.
  const Scale& add_scale(const std::string& name, hsize_t size, const H5::DataType& type,
                         const void* values) {
    const H5::DataSet dataset = create(name, type, {size});
    if (values != nullptr) dataset.write(values, type);
    const std::string label = values != nullptr ? name : fmt::format("{}{:10}", kBareDimensionMark, size);
    require_success(H5DSset_scale(dataset.getId(), label.c_str()));
    put_integer(dataset, "_Netcdf4Dimid", static_cast<std::int32_t>(scales.size()));
    scales.push_back({dataset, size});
    return scales.back();
  }

  const Scale& add_bare_scale(const std::string& name, hsize_t size) {
    return add_scale(name, size, H5::PredType::IEEE_F32BE, nullptr);
  }

  void add_axis(const sweep::Dimension& dimension) {
    if (dimension.values.empty()) {
      add_bare_scale(dimension.name, dimension.size);
      return;
    }
    const Scale& scale =
        add_scale(dimension.name, dimension.size, memory_type<double>(), dimension.values.data());
    describe(scale.dataset, dimension.long_name, dimension.logarithmic);
  }

  const Scale& add_states(const model::Model& model) {
    std::vector<const char*> names;
    names.reserve(model.states.size());
    for (const model::State& state : model.states) names.push_back(state.name.c_str());
    H5::StrType type(H5::PredType::C_S1, H5T_VARIABLE);
    type.setCset(H5T_CSET_UTF8);
    return add_scale("state", names.size(), type, names.data());
  }

  H5::DataSet add_dataset(const std::string& name, const H5::DataType& type,
                          const std::vector<const Scale*>& axes,
                          const H5::DSetCreatPropList& properties) const {
    std::vector<hsize_t> sizes;
    sizes.reserve(axes.size());
    for (const Scale* axis : axes) sizes.push_back(axis->size);
    H5::DataSet dataset = create(name, type, sizes, properties);
    for (unsigned d = 0; d < axes.size(); ++d)
      require_success(H5DSattach_scale(dataset.getId(), axes[d]->dataset.getId(), d));
    return dataset;
  }

  void add_variable(const Variable& variable, const Scale* slots, const Scale* states) {
    std::vector<const Scale*> axes;
    for (const std::size_t dimension : variable.dimensions) axes.push_back(&scales[dimension]);
    if (variable.by_attractor) axes.push_back(slots);
    if (variable.state_count > 0) axes.push_back(states);

    const H5::DSetCreatPropList properties = dataset_properties();
    if (!axes.empty()) {
      properties.setChunk(static_cast<int>(axes.size()), as_hdf5_sizes(variable.chunk_shape()).data());
      properties.setShuffle();
      properties.setDeflate(1);
    }
    const bool whole_numbers = variable.type == Type::int8 || variable.type == Type::int32;
    const double blank = whole_numbers ? variable.blank : std::numeric_limits<double>::quiet_NaN();
    properties.setFillValue(memory_type<double>(), &blank);

    datasets.push_back(add_dataset(variable.name, hdf5_type(variable.type), axes, properties));
    describe(datasets.back(), variable.long_name, variable.logarithmic);
    put_flags(datasets.back(), variable.coding);
  }

  // In one piece, so that `merge` can read it as it would a journal file.
  void add_journal(const Journal& journal) {
    constexpr hsize_t kCopyBytes = 1 << 22;
    const H5::PredType& type = memory_type<std::int8_t>();
    const H5::DSetCreatPropList properties = dataset_properties();
    properties.setFillTime(H5D_FILL_TIME_NEVER);
    const H5::DataSet dataset =
        add_dataset(kJournalVariable, type, {&add_bare_scale("sweep_byte", journal.size())}, properties);
    describe(dataset, "finished tiles, for ecosweep merge", false);
    std::vector<std::uint8_t> buffer;
    for (hsize_t first = 0; first < journal.size(); first += kCopyBytes) {
      const hsize_t count = std::min<hsize_t>(kCopyBytes, journal.size() - first);
      journal.file().read(first, front_of(buffer, count));
      const H5::DataSpace part = dataset.getSpace();
      part.selectHyperslab(H5S_SELECT_SET, &count, &first);
      dataset.write(buffer.data(), type, H5::DataSpace(1, &count), part);
    }
  }

  void define(const sweep::Plan& plan, const Layout& layout, const Journal& journal) {
    const Identity& identity = journal.header().identity;
    const bool complete = identity.shard.count == 1;
    const H5::Group root = file.openGroup("/");
    put_integer(root, "format_version", kFormatVersion);
    put_text(root, "ecosweep_version", identity.version);
    put_text(root, "title", plan.title);
    put_integer(root, "complete", complete ? 1 : 0);
    put_text(root, "engine", identity.engine);
    if (!complete) {
      put_integer(root, "shard", static_cast<std::int32_t>(identity.shard.index));
      put_integer(root, "shard_count", static_cast<std::int32_t>(identity.shard.count));
    }
    put_text(root, "sweep", identity.sweep);

    for (const sweep::Dimension* dimension : all_dimensions(plan)) add_axis(*dimension);
    const Scale* slots =
        layout.slot_count() > 0 ? &add_bare_scale("attractor", layout.slot_count()) : nullptr;
    const Scale* states = &add_states(plan.model);
    for (const Variable& variable : layout.variables()) add_variable(variable, slots, states);
    if (!complete) add_journal(journal);
  }
};

struct ResultWriter::Target {
  Draft draft;
  std::optional<NetcdfFile> netcdf;

  template <typename Action>
  void attempt(const Action& action) {
    try {
      action();
    } catch (const H5::Exception& error) {
      if (!draft.failure)
        throw RunError(fmt::format("cannot write {}: {}", draft.file.path().string(), error.getDetailMsg()));
    }
    if (draft.failure) std::rethrow_exception(draft.failure);
  }
};

ResultWriter::ResultWriter(const std::filesystem::path& path, const Layout& layout)
    : layout_(layout), target_(new Target{{File(path, File::Access::write), nullptr}, std::nullopt}) {}

ResultWriter::~ResultWriter() = default;

void ResultWriter::define(const sweep::Plan& plan, const Journal& journal) {
  target_->attempt([&] { target_->netcdf.emplace(target_->draft).define(plan, layout_, journal); });
}

void ResultWriter::write(const ChunkPlace& place, const PackedChunk& chunk) {
  constexpr std::uint32_t kSkipBothFilters = 0b11;
  // Large enough for the disk to write at full speed.
  constexpr std::uint64_t kSyncStep = 1 << 20;
  const Variable& variable = layout_.variables()[place.variable];
  const std::vector<hsize_t> corner = as_hdf5_sizes(variable.chunk_corner(place.slab, place.slot));
  target_->attempt([&] {
    const H5::DataSet& dataset = target_->netcdf->datasets[place.variable];
    if (corner.empty()) return dataset.write(chunk.bytes.data(), hdf5_type(variable.type));
    require_success(H5Dwrite_chunk(dataset.getId(), H5P_DEFAULT, chunk.filtered ? 0 : kSkipBothFilters,
                                   corner.data(), chunk.bytes.size(), chunk.bytes.data()));
  });
  bytes_unsynced_ += chunk.bytes.size();
  if (bytes_unsynced_ < kSyncStep) return;
  target_->draft.file.start_sync();
  bytes_unsynced_ = 0;
}

void ResultWriter::finish() {
  target_->attempt([&] {
    // Closing happens in destructors, which cannot report.
    target_->netcdf->file.flush(H5F_SCOPE_LOCAL);
    target_->netcdf.reset();
  });
  target_->draft.file.sync();
}

}  // namespace ecosweep::store
