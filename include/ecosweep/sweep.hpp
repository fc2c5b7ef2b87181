#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "ecosweep/errors.hpp"
#include "ecosweep/result.hpp"

namespace ecosweep {

struct RunOptions {
  int threads = 0;     ///< With 0, as many as OpenMP would use.
  bool force = false;  ///< Replace a finished result, and discard an unfinished run of another sweep.
  /// Told how many trajectories are done, from any thread but one call at a time. To stop the run, throw: the
  /// exception comes out of `run`, and the same call resumes later.
  std::function<void(std::uint64_t done, std::uint64_t total)> on_progress = {};
};

/// A validated sweep. It never changes, and copies share it.
class Sweep {
 public:
  /// `path` may also be a result file, whose stored sweep is then used.
  /// Each override is what `--set` takes, such as "alpha=0.6". Throws `InputError`.
  static Sweep from_file(const std::filesystem::path& path, const std::vector<std::string>& overrides = {});
  /// The same for the text of a sweep file. Paths in it are relative to the current folder.
  static Sweep from_text(std::string_view text, const std::vector<std::string>& overrides = {});

  [[nodiscard]] std::uint64_t point_count() const;
  /// At each parameter point.
  [[nodiscard]] std::uint64_t start_count() const;
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// Runs or resumes the sweep, and opens its result. Throws `InputError` if `output` is refused, and
  /// `RunError` if it cannot be written.
  Result run(const std::filesystem::path& output, const RunOptions& options = {}) const;

 private:
  struct Parts;
  explicit Sweep(std::shared_ptr<const Parts> parts);
  std::shared_ptr<const Parts> parts_;
};

}  // namespace ecosweep
