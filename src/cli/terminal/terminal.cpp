#include "cli/terminal/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdlib>
#include <string_view>

namespace ecosweep::cli {
namespace {

std::string_view environment_value(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

bool environment_has(const char* name) { return !environment_value(name).empty(); }

bool is_terminal(std::FILE* stream) {
  return isatty(fileno(stream)) != 0 && environment_value("TERM") != "dumb";
}

bool wants_colour(std::FILE* stream) {
  return !environment_has("NO_COLOR") && (is_terminal(stream) || environment_has("FORCE_COLOR"));
}

int terminal_columns(std::FILE* stream) {
  constexpr int kUsualColumns = 80;
  winsize size = {};
  return ioctl(fileno(stream), TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : kUsualColumns;
}

}  // namespace ecosweep::cli
