#include "driver/open_sweep.hpp"

#include "store/hdf5/result_file.hpp"
#include "sweep/file/load.hpp"
#include "sweep/file/pick.hpp"
#include "sweep/limits.hpp"
#include "text/source.hpp"

namespace ecosweep::driver {

sweep::Plan open_sweep(const std::filesystem::path& path, std::span<const std::string> overrides,
                       std::span<const std::string> picks, sweep::Plan* whole) {
  // Read once, since it may be a pipe.
  const text::SourcePointer source =
      store::is_result(path)
          ? text::make_source(path.string(), store::ResultFile(path).identity().sweep, sweep::kMaxSweepBytes)
          : text::read_source(path, sweep::kMaxSweepBytes);
  const auto load = [&](std::vector<std::string> further) {
    further.insert(further.begin(), overrides.begin(), overrides.end());
    return sweep::load_source(source, path, further);
  };
  sweep::Plan plan = load({});
  if (whole != nullptr) *whole = plan;
  return sweep::pick(std::move(plan), picks, load);
}

}  // namespace ecosweep::driver
