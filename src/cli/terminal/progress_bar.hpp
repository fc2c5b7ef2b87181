#pragma once

#include <cstdint>
#include <string>

#include "driver/run.hpp"

namespace ecosweep::cli {

/// For example "42 s", "3 min 05 s" or "2 h 10 min".
std::string describe_duration(double seconds);

/// The bar, the share done and the time left, in fewer than `columns` characters.
std::string progress_line(const driver::Progress& progress, int columns);

/// Shows progress on standard error: as a bar on a terminal, or for a program that sets ECOSWEEP_PROGRESS as
/// lines `progress DONE TOTAL`.
class ProgressBar {
 public:
  explicit ProgressBar(bool quiet);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  void show(const driver::Progress& progress);
  /// Makes way for other text.
  void clear() noexcept;

 private:
  bool for_program_;
  bool for_terminal_;
  bool showing_ = false;
};

}  // namespace ecosweep::cli
