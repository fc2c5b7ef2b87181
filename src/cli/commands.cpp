#include "cli/command.hpp"

namespace ecosweep::cli {

// CMakeLists.txt writes the list.
#define ECOSWEEP_COMMAND(name) Command name##_command();
#include "command_list.inc"
#undef ECOSWEEP_COMMAND

std::vector<NamedCommand> all_commands() {
  return {
#define ECOSWEEP_COMMAND(name) {#name, name##_command()},
#include "command_list.inc"
#undef ECOSWEEP_COMMAND
  };
}

}  // namespace ecosweep::cli
