#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace ecosweep::cli {

/// Runs the command that `arguments` name (the program's own name left out) and returns the exit status.
/// Errors are printed, not thrown.
int run_command_line(std::vector<std::string> arguments,
                     const std::vector<NamedCommand>& commands = all_commands());

}  // namespace ecosweep::cli
