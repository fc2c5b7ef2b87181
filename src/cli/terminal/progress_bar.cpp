#include "cli/terminal/progress_bar.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/terminal/terminal.hpp"

namespace ecosweep::cli {
namespace {

// A terminal that has gone away must not end the run, so failures are ignored.
void write_to_stderr(const char* text) { static_cast<void>(std::fputs(text, stderr)); }

}  // namespace

std::string describe_duration(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.{}f} s", seconds, seconds < 0.995 ? 2 : 1);
  const auto whole = static_cast<std::uint64_t>(std::round(seconds));
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {:02} s", whole / 60, whole % 60);
  return fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

std::string progress_line(const driver::Progress& progress, int columns) {
  constexpr int kWidestBar = 40;
  constexpr int kTextColumns = 30;
  const double share =
      static_cast<double>(progress.done) / static_cast<double>(std::max<std::uint64_t>(progress.total, 1));
  std::string left;
  if (progress.done == progress.total) {
    left = "writing";
  } else if (progress.done > progress.resumed) {
    const double seconds = progress.seconds * static_cast<double>(progress.total - progress.done) /
                           static_cast<double>(progress.done - progress.resumed);
    left =
        (seconds < 10 ? fmt::format("{:.0f} s", std::ceil(seconds)) : describe_duration(seconds)) + " left";
  }
  const auto width = static_cast<std::size_t>(std::clamp(columns - kTextColumns, 0, kWidestBar));
  const auto filled = static_cast<std::size_t>(share * static_cast<double>(width));
  const std::string line = fmt::format("[{}{}] {:3}%  {}", std::string(filled, '#'),
                                       std::string(width - filled, '.'), static_cast<int>(100 * share), left);
  return line.substr(0, static_cast<std::size_t>(std::max(columns - 1, 0)));
}

ProgressBar::ProgressBar(bool quiet)
    : for_program_(environment_has("ECOSWEEP_PROGRESS")), for_terminal_(!quiet && is_terminal(stderr)) {}

void ProgressBar::show(const driver::Progress& progress) {
  if (for_program_) {
    write_to_stderr(fmt::format("progress {} {}\n", progress.done, progress.total).c_str());
  } else if (for_terminal_) {
    write_to_stderr(fmt::format("\r{}\x1b[K", progress_line(progress, terminal_columns(stderr))).c_str());
    showing_ = true;
  }
}

void ProgressBar::clear() noexcept {
  if (showing_) write_to_stderr("\r\x1b[K");
  showing_ = false;
}

}  // namespace ecosweep::cli
