#include "cli/output/picture.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <sstream>
#include <string>
#include <vector>

#include "ecosweep/errors.hpp"

namespace ecosweep::cli {
namespace {

/// An unnamed file, which stands in for a pipe that could fill up or break.
class ScratchFile {
 public:
  explicit ScratchFile(std::string_view text = "") : file_(std::tmpfile(), &std::fclose) {
    if (!file_ || std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size() ||
        std::fseek(file_.get(), 0, SEEK_SET) != 0) {
      throw RunError(fmt::format("cannot write a temporary file: {}", std::strerror(errno)));
    }
  }

  int descriptor() const { return fileno(file_.get()); }

  std::string text() const {
    std::string text(static_cast<std::size_t>(std::max<off_t>(lseek(descriptor(), 0, SEEK_END), 0)), '\0');
    text.resize(
        static_cast<std::size_t>(std::max<ssize_t>(pread(descriptor(), text.data(), text.size(), 0), 0)));
    return text;
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

struct ChildResult {
  int status = -1;  ///< Stays -1 if the child did not start, or was killed.
  std::string output;
};

ChildResult run_child(std::vector<std::string> arguments, std::string_view input, bool show_errors) {
  const ScratchFile input_file(input);
  const ScratchFile output_file;
  std::vector<char*> pointers(arguments.size() + 1, nullptr);
  std::ranges::transform(arguments, pointers.begin(), [](std::string& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input_file.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output_file.descriptor(), STDOUT_FILENO);
  if (!show_errors) posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return {};

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return {};
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, output_file.text()};
}

/// The package's script, from the installation that holds this program, else from the sources it was built
/// of.
std::filesystem::path find_launcher() {
  std::error_code ignored;
  const auto program = std::filesystem::read_symlink("/proc/self/exe", ignored);
  const auto installed = (program.parent_path() / ECOSWEEP_INSTALLED_PACKAGE).lexically_normal();
  for (const auto& package : {installed, std::filesystem::path(ECOSWEEP_SOURCE_PACKAGE)}) {
    if (auto script = package / "_launch.py"; std::filesystem::exists(script, ignored)) return script;
  }
  throw RunError(fmt::format("cannot draw: ecosweep's Python package is not in {}; install ecosweep again",
                             installed.string()));
}

/// The user's choice alone, else every python3 on PATH and the system's: the first often lacks matplotlib.
std::vector<std::string> python_candidates() {
  if (const char* chosen = std::getenv("ECOSWEEP_PYTHON"); chosen && *chosen) return {chosen};
  const char* path = std::getenv("PATH");
  std::istringstream folders(fmt::format("{}:/usr/bin", path ? path : ""));
  std::vector<std::string> candidates;
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::string python = folder + "/python3";
    if (!folder.empty() && access(python.c_str(), X_OK) == 0 && std::ranges::count(candidates, python) == 0) {
      candidates.push_back(std::move(python));
    }
  }
  return candidates;
}

std::string find_python(const std::filesystem::path& launcher, std::string_view kind) {
  std::string tried;
  for (const std::string& python : python_candidates()) {
    const ChildResult probe = run_child({python, launcher, std::string(kind)}, "", false);
    if (probe.status == 0) return python;
    tried += fmt::format("  {} {}\n", python, probe.output.empty() ? "does not run" : probe.output);
  }
  throw RunError(
      fmt::format("cannot draw: pictures need Python 3.11 or later with matplotlib, xarray and h5netcdf\n{}"
                  "Install them with one of\n"
                  "  apt-get install python3-matplotlib python3-xarray python3-h5netcdf\n"
                  "  python3 -m pip install matplotlib xarray h5netcdf h5py\n"
                  "or set ECOSWEEP_PYTHON to a Python that has them.",
                  tried));
}

}  // namespace

bool is_picture(const std::filesystem::path& path) {
  std::string extension = path.extension();
  for (char& letter : extension) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return extension == ".png" || extension == ".svg" || extension == ".pdf";
}

void check_picture_path(const std::filesystem::path& path) {
  if (!is_picture(path)) {
    throw InputError(fmt::format("-o {}: a picture's name ends in .png, .svg or .pdf", path.string()));
  }
  std::error_code ignored;
  if (path.has_parent_path() && !std::filesystem::is_directory(path.parent_path(), ignored)) {
    throw InputError(fmt::format("-o {}: there is no folder {}", path.string(), path.parent_path().string()));
  }
}

void draw_picture(std::string_view kind, std::string_view request_json, const std::filesystem::path& output) {
  check_picture_path(output);
  const auto launcher = find_launcher();
  const ChildResult result =
      run_child({find_python(launcher, kind), launcher, std::string(kind), output}, request_json, true);
  constexpr int bad_input_status = 2;
  if (result.status == 0) return;
  if (result.status == bad_input_status) throw InputError(result.output);
  throw RunError(result.output.empty() ? fmt::format("could not draw {}", output.string()) : result.output);
}

}  // namespace ecosweep::cli
