#include "store/hdf5/result_file.hpp"

#include <fmt/core.h>
#include <hdf5_hl.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <stdexcept>

#include "ecosweep/errors.hpp"
#include "store/hdf5/attributes.hpp"
#include "store/output.hpp"

namespace ecosweep::store {
namespace {

std::vector<hsize_t> sizes_of(const H5::DataSet& dataset) {
  const H5::DataSpace space = dataset.getSpace();
  std::vector<hsize_t> sizes(static_cast<std::size_t>(space.getSimpleExtentNdims()));
  space.getSimpleExtentDims(sizes.data());
  return sizes;
}

std::string name_of_scale(const H5::DataSet& dataset, unsigned dimension) {
  std::string name;
  const auto take_name = [](hid_t, unsigned, hid_t scale, void* result) -> herr_t {
    const ssize_t length = H5Iget_name(scale, nullptr, 0);
    if (length < 1) return -1;
    std::vector<char> path(static_cast<std::size_t>(length) + 1);
    H5Iget_name(scale, path.data(), path.size());
    *static_cast<std::string*>(result) = path.data() + 1;
    return 1;
  };
  require_success(H5DSiterate_scales(dataset.getId(), dimension, nullptr, take_name, &name));
  return name;
}

// The largest box that starts at cell `first` and holds only consecutive cells, `most` or fewer.
struct Box {
  std::vector<hsize_t> corner;
  std::vector<hsize_t> shape;
  hsize_t cells = 1;

  Box(const std::vector<hsize_t>& sizes, hsize_t first, hsize_t most)
      : corner(sizes.size()), shape(sizes.size(), 1) {
    bool may_grow = true;
    for (std::size_t d = sizes.size(); d-- > 0;) {
      corner[d] = first % sizes[d];
      first /= sizes[d];
      if (!may_grow) continue;
      shape[d] = std::min(sizes[d] - corner[d], most / cells);
      cells *= shape[d];
      may_grow = shape[d] == sizes[d];
    }
  }
};

void require_hdf5(const std::filesystem::path& path) {
  std::error_code error;
  if (!std::filesystem::exists(path, error) && std::filesystem::exists(journal_path(path), error)) {
    throw InputError(fmt::format(
        "{} is not finished. If its run was interrupted, repeat the command to resume it", path.string()));
  }
  const File readable(path, File::Access::read);
  if (!std::filesystem::is_regular_file(path, error) || H5Fis_hdf5(path.c_str()) <= 0) {
    throw InputError(
        fmt::format("{} is not a result of ecosweep: it is {}. Give the .h5 file that `ecosweep run` wrote",
                    path.string(), readable.size() == 0 ? "empty" : "not an HDF5 file"));
  }
}

}  // namespace

bool is_result(const std::filesystem::path& path) {
  constexpr std::string_view kSignature = "\x89HDF\r\n\x1a\n";
  std::error_code error;
  if (!std::filesystem::exists(path, error)) return std::filesystem::exists(journal_path(path), error);
  if (!std::filesystem::is_regular_file(path, error)) return false;
  std::string start(kSignature.size(), ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == kSignature;
}

struct ResultFile::Parts {
  std::string path;
  H5::H5File file;
  Identity identity;
  std::string title;
  bool complete = false;
  std::vector<std::string> states;
  std::vector<std::string> variables;
  /// They stay open, and so keep the chunks that were read last.
  std::map<std::string, H5::DataSet> datasets;

  template <typename Action>
  auto attempt(const Action& action) const {
    try {
      return action();
    } catch (const H5::Exception&) {
      throw InputError(fmt::format(
          "{} is truncated or damaged. Copy it again from its source, or run the sweep again", path));
    }
  }

  const H5::DataSet& dataset(const std::string& name) const {
    const auto found = datasets.find(name);
    if (found == datasets.end()) throw InputError(fmt::format("{} has no variable `{}`", path, name));
    return found->second;
  }

  void read_attributes() {
    const H5::Group root = file.openGroup("/");
    const auto format = get_integer(root, "format_version");
    const auto version = get_text(root, "ecosweep_version");
    if (format && version && *format > kFormatVersion) {
      throw InputError(
          fmt::format("{} has format version {}, which is newer than this ecosweep reads ({}). It was "
                      "written by ecosweep {}: "
                      "upgrade to read it",
                      path, *format, kFormatVersion, *version));
    }
    const auto sweep = get_text(root, "sweep");
    if (!format || !version || !sweep || !root.nameExists("state")) {
      throw InputError(fmt::format(
          "{} is an HDF5 file, but not a result of ecosweep. Give the .h5 file that `ecosweep run` wrote",
          path));
    }
    identity = {*sweep, get_text(root, "engine").value_or(""), *version, {}};
    identity.shard = {static_cast<std::uint32_t>(get_integer(root, "shard").value_or(1)),
                      static_cast<std::uint32_t>(get_integer(root, "shard_count").value_or(1))};
    title = get_text(root, "title").value_or("");
    complete = get_integer(root, "complete") == 1;
  }

  void read_states() {
    const H5::DataSet dataset = file.openDataSet("state");
    const H5::StrType type = dataset.getStrType();
    const H5::DataSpace space = dataset.getSpace();
    const auto count = static_cast<hsize_t>(space.getSimpleExtentNpoints());
    require_success(type.isVariableStr() && count < file.getFileSize() ? 0 : -1);
    std::vector<char*> names(count);
    dataset.read(names.data(), type);
    for (const char* name : names) states.emplace_back(name == nullptr ? "" : name);
    H5::DataSet::vlenReclaim(names.data(), type, space);
  }

  void open_variables() {
    // Room for every slot of a slab, so that reading in order inflates each chunk once.
    constexpr std::size_t kCacheBytes = 8 << 20;
    constexpr std::size_t kCacheSlots = 1009;
    const H5::DSetAccPropList access;
    access.setChunkCache(kCacheSlots, kCacheBytes, 1);

    std::vector<std::string> names;
    const auto take_name = [](hid_t, const char* name, const H5L_info_t* link, void* list) -> herr_t {
      if (link->type == H5L_TYPE_HARD) static_cast<std::vector<std::string>*>(list)->emplace_back(name);
      return 0;
    };
    // Tools that copy a file may drop its order of creation.
    if (H5Literate(file.getId(), H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, take_name, &names) < 0) {
      names.clear();
      require_success(H5Literate(file.getId(), H5_INDEX_NAME, H5_ITER_INC, nullptr, take_name, &names));
    }
    for (const std::string& name : names) {
      if (file.childObjType(name) != H5O_TYPE_DATASET) continue;
      const H5::DataSet dataset = file.openDataSet(name, access);
      if (dataset.getTypeClass() != H5T_INTEGER && dataset.getTypeClass() != H5T_FLOAT) continue;
      if (get_text(dataset, "NAME").value_or("").starts_with(kBareDimensionMark)) continue;
      datasets.emplace(name, dataset);
      variables.push_back(name);
    }
  }
};

ResultFile::ResultFile(const std::filesystem::path& path) : parts_(std::make_unique<Parts>()) {
  H5::Exception::dontPrint();
  require_hdf5(path);
  parts_->path = path.string();
  parts_->attempt([&] {
    // A result is never changed in place, so it needs no locks, which many cluster file systems lack.
    const H5::FileAccPropList access;
    require_success(H5Pset_file_locking(access.getId(), false, true));
    parts_->file.openFile(parts_->path, H5F_ACC_RDONLY, access);
    parts_->read_attributes();
    parts_->read_states();
    parts_->open_variables();
  });
}

ResultFile::ResultFile(ResultFile&&) noexcept = default;
ResultFile& ResultFile::operator=(ResultFile&&) noexcept = default;
ResultFile::~ResultFile() = default;

const Identity& ResultFile::identity() const { return parts_->identity; }
const std::string& ResultFile::title() const { return parts_->title; }
bool ResultFile::complete() const { return parts_->complete; }
const std::vector<std::string>& ResultFile::states() const { return parts_->states; }
const std::vector<std::string>& ResultFile::variables() const { return parts_->variables; }
bool ResultFile::has(const std::string& variable) const { return parts_->datasets.contains(variable); }

std::vector<Extent> ResultFile::dimensions(const std::string& variable) const {
  return parts_->attempt([&] {
    const H5::DataSet& dataset = parts_->dataset(variable);
    const bool is_axis = H5DSis_scale(dataset.getId()) > 0;
    std::vector<Extent> extents;
    for (const hsize_t size : sizes_of(dataset))
      extents.push_back(
          {is_axis ? variable : name_of_scale(dataset, static_cast<unsigned>(extents.size())), size});
    return extents;
  });
}

std::uint64_t ResultFile::size(const std::string& variable) const {
  return static_cast<std::uint64_t>(
      parts_->attempt([&] { return parts_->dataset(variable).getSpace().getSimpleExtentNpoints(); }));
}

std::optional<std::string> ResultFile::attribute(const std::string& variable, const std::string& name) const {
  return parts_->attempt([&] { return get_text(parts_->dataset(variable), name); });
}

template <typename T>
std::vector<T> ResultFile::read(const std::string& variable, std::uint64_t first, std::uint64_t count) const {
  const std::uint64_t total = size(variable);
  if (first > total || count > total - first) {
    throw InputError(fmt::format("`{}` in {} has {} values, so there are not {} from index {}", variable,
                                 parts_->path, total, count, first));
  }
  std::vector<T> values(count);
  parts_->attempt([&] {
    const H5::DataSet& dataset = parts_->dataset(variable);
    const std::vector<hsize_t> sizes = sizes_of(dataset);
    const H5::DataSpace stored = dataset.getSpace();
    for (std::uint64_t done = 0; done < count;) {
      const Box box(sizes, first + done, count - done);
      if (!sizes.empty()) stored.selectHyperslab(H5S_SELECT_SET, box.shape.data(), box.corner.data());
      const H5::DataSpace memory(static_cast<int>(sizes.size()), box.shape.data());
      dataset.read(values.data() + done, memory_type<T>(), memory, stored);
      done += box.cells;
    }
  });
  return values;
}

template std::vector<std::int8_t> ResultFile::read(const std::string&, std::uint64_t, std::uint64_t) const;
template std::vector<std::int32_t> ResultFile::read(const std::string&, std::uint64_t, std::uint64_t) const;
template std::vector<float> ResultFile::read(const std::string&, std::uint64_t, std::uint64_t) const;
template std::vector<double> ResultFile::read(const std::string&, std::uint64_t, std::uint64_t) const;

ByteRange ResultFile::journal() const {
  const haddr_t offset =
      has(kJournalVariable) ? H5Dget_offset(parts_->dataset(kJournalVariable).getId()) : HADDR_UNDEF;
  if (offset == HADDR_UNDEF) {
    throw InputError(fmt::format("{} is not a shard as `ecosweep run --shard` wrote it. Run that shard again",
                                 parts_->path));
  }
  return {offset, size(kJournalVariable)};
}

}  // namespace ecosweep::store
