#include "store/hdf5/draft_driver.hpp"

#include <algorithm>
#include <limits>
#include <new>

#if __has_include(<H5FDdevelop.h>)
#include <H5FDdevelop.h>
#endif

namespace ecosweep::store {
namespace {

struct DriverSettings {
  Draft* draft;
};

struct OpenDraft : H5FD_t {
  Draft* draft = nullptr;
  haddr_t allocated = 0;
  haddr_t written = 0;

  template <typename Action>
  herr_t attempt(const Action& action) noexcept {
    try {
      action(draft->file);
    } catch (...) {
      if (!draft->failure) draft->failure = std::current_exception();
    }
    return 0;
  }
};

OpenDraft& opened(H5FD_t* file) { return *static_cast<OpenDraft*>(file); }
const OpenDraft& opened(const H5FD_t* file) { return *static_cast<const OpenDraft*>(file); }

H5FD_t* open_draft(const char*, unsigned, hid_t access, haddr_t) {
  auto* file = new (std::nothrow) OpenDraft();
  if (file != nullptr) file->draft = static_cast<const DriverSettings*>(H5Pget_driver_info(access))->draft;
  return file;
}

herr_t close_draft(H5FD_t* file) {
  delete &opened(file);
  return 0;
}

herr_t list_features(const H5FD_t*, unsigned long* features) {
  *features = H5FD_FEAT_AGGREGATE_METADATA | H5FD_FEAT_ACCUMULATE_METADATA | H5FD_FEAT_AGGREGATE_SMALLDATA;
  return 0;
}

herr_t set_allocated(H5FD_t* file, H5FD_mem_t, haddr_t end) {
  opened(file).allocated = end;
  return 0;
}

// What has been allocated but not yet written reads as zeros.
herr_t read_draft(H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size, void* buffer) {
  const std::span bytes(static_cast<std::uint8_t*>(buffer), size);
  std::ranges::fill(bytes, 0);
  return opened(file).attempt([&](const File& target) {
    const std::uint64_t end = target.size();
    if (offset < end) target.read(offset, bytes.first(std::min<std::uint64_t>(size, end - offset)));
  });
}

herr_t write_draft(H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size, const void* buffer) {
  OpenDraft& open = opened(file);
  open.written = std::max<haddr_t>(open.written, offset + size);
  if (open.draft->failure) return 0;
  return open.attempt([&](const File& target) {
    target.write(offset, {static_cast<const std::uint8_t*>(buffer), size});
  });
}

herr_t truncate_draft(H5FD_t* file, hid_t, hbool_t) {
  OpenDraft& open = opened(file);
  if (std::exchange(open.written, open.allocated) == open.allocated) return 0;
  return open.attempt([&](const File& target) { target.truncate(open.allocated); });
}

hid_t register_draft_driver() {
  H5FD_class_t driver = {};
#ifdef H5FD_CLASS_VERSION
  constexpr H5FD_class_value_t kPrivateDriver = 511;  // HDF5 leaves 256 to 511 unassigned.
  driver.version = H5FD_CLASS_VERSION;
  driver.value = kPrivateDriver;
#endif
  driver.name = "ecosweep_draft";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.fapl_size = sizeof(DriverSettings);
  driver.open = open_draft;
  driver.close = close_draft;
  driver.query = list_features;
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) { return opened(file).allocated; };
  driver.set_eoa = set_allocated;
  driver.get_eof = [](const H5FD_t* file, H5FD_mem_t) { return opened(file).written; };
  driver.read = read_draft;
  driver.write = write_draft;
  driver.truncate = truncate_draft;
  const H5FD_mem_t free_lists[] = H5FD_FLMAP_DICHOTOMY;
  std::ranges::copy(free_lists, driver.fl_map);
  return H5FDregister(&driver);
}

}  // namespace

void direct_to_draft(const H5::FileAccPropList& access, Draft& draft) {
  static const hid_t driver = register_draft_driver();
  const DriverSettings settings = {&draft};
  access.setDriver(driver, &settings);
}

}  // namespace ecosweep::store
