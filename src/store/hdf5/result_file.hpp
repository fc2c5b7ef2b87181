// Reads a result file. HDF5 is called underneath, so use it from one thread at a time.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "store/file.hpp"
#include "store/identity.hpp"

namespace ecosweep::store {

/// The layout that this release writes, and the newest that it reads.
inline constexpr int kFormatVersion = 1;

struct Extent {
  std::string name;
  std::uint64_t size = 0;
};

/// Whether `path` is meant as a result: it is an HDF5 file, or the name of a run that is not finished.
bool is_result(const std::filesystem::path& path);

/// Every method throws `InputError` for a file that is missing, damaged, foreign or of a newer format, and
/// for a variable that the file lacks.
class ResultFile {
 public:
  explicit ResultFile(const std::filesystem::path& path);
  ResultFile(ResultFile&&) noexcept;
  ResultFile& operator=(ResultFile&&) noexcept;
  ~ResultFile();

  /// `identity().sweep` is the sweep file that reproduces the run.
  [[nodiscard]] const Identity& identity() const;
  [[nodiscard]] const std::string& title() const;
  [[nodiscard]] bool complete() const;
  [[nodiscard]] const std::vector<std::string>& states() const;

  /// The variables that hold numbers, axes included, in the order of the file.
  [[nodiscard]] const std::vector<std::string>& variables() const;
  [[nodiscard]] bool has(const std::string& variable) const;
  [[nodiscard]] std::vector<Extent> dimensions(const std::string& variable) const;
  [[nodiscard]] std::uint64_t size(const std::string& variable) const;
  /// A text attribute of a variable, such as `long_name`.
  [[nodiscard]] std::optional<std::string> attribute(const std::string& variable,
                                                     const std::string& name) const;

  /// `count` values from index `first`, numbered with the last dimension fastest. So the index in `outcome`
  /// is `point * start_count + start`. Reading in increasing order is much the quickest.
  /// `T` is `std::int8_t`, `std::int32_t`, `float` or `double`, whatever the stored type.
  template <typename T>
  [[nodiscard]] std::vector<T> read(const std::string& variable, std::uint64_t first,
                                    std::uint64_t count) const;

  template <typename T>
  [[nodiscard]] std::vector<T> read(const std::string& variable) const {
    return read<T>(variable, 0, size(variable));
  }

  /// The journal that a shard carries for `merge`.
  [[nodiscard]] ByteRange journal() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace ecosweep::store
