// What a command tells the command line about itself. The command NAME lives in commands/NAME.cpp:
//
//   Command greet_command() {
//     const auto name = std::make_shared<std::string>();
//     return {.summary = "Say hello",
//             .options = {{"NAME", name.get(), "Whom to greet"}},
//             .run = [name] { fmt::print("Hello, {}\n", *name); return kDone; }};
//   }
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace ecosweep::cli {

inline constexpr int kDone = 0;
inline constexpr int kRunFailed = 1;
inline constexpr int kBadInput = 2;
/// As shells report it: 130 for Ctrl-C, 143 for SIGTERM.
constexpr int interrupted_by(int signal) { return 128 + signal; }

struct Option {
  /// Where the value goes. A `bool` makes a flag, and a vector an option that may be repeated.
  using Target = std::variant<bool*, int*, std::uint64_t*, double*, std::optional<double>*, std::string*,
                              std::vector<std::string>*>;

  std::string names;  ///< `-o,--output`; or `SWEEP` for an argument that goes by its position.
  Target target;
  std::string help;
  std::string value_name = {};            ///< What --help calls the value: `N`, `NAME=VALUE`.
  std::vector<std::string> choices = {};  ///< If not empty, the only values allowed.
  bool required = false;
};

struct Command {
  std::string summary;  ///< One line, with no full stop.
  std::vector<Option> options;
  /// Called once the options are filled, so it must own their targets. Returns the exit status, or throws
  /// `InputError` or `RunError`.
  std::function<int()> run;
  std::string footer = {};  ///< Ends the command's --help: an example, say.
};

struct NamedCommand {
  std::string name;
  Command command;
};

/// In the order of --help.
std::vector<NamedCommand> all_commands();

}  // namespace ecosweep::cli
