#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "ecosweep/errors.hpp"
#include "ecosweep/outcome.hpp"

namespace ecosweep {

struct Dimension {
  std::string name;
  std::uint64_t size = 0;
};

/// An open result file, which copies share. Every method throws `InputError` if the file is missing, damaged
/// or of a newer format, or lacks what is asked for.
class Result {
 public:
  explicit Result(const std::filesystem::path& path);

  [[nodiscard]] std::string title() const;
  /// A self-contained sweep file that reproduces the run.
  [[nodiscard]] std::string sweep_text() const;
  /// The names along the dimension `state`.
  [[nodiscard]] std::vector<std::string> states() const;

  /// The variables that hold numbers, axes included.
  [[nodiscard]] std::vector<std::string> variables() const;
  [[nodiscard]] std::vector<Dimension> dimensions(const std::string& variable) const;

  /// All of a variable, with the last dimension fastest.
  [[nodiscard]] std::vector<double> values(const std::string& variable) const;
  /// `count` of those values from index `first`, for a variable too large for memory.
  [[nodiscard]] std::vector<double> values(const std::string& variable, std::uint64_t first,
                                           std::uint64_t count) const;
  /// All of `regime`, `outcome` or `attractor_outcome`.
  [[nodiscard]] std::vector<Outcome> outcomes(const std::string& variable) const;

 private:
  struct Parts;
  std::shared_ptr<const Parts> parts_;
};

}  // namespace ecosweep
