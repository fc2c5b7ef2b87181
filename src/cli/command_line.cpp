// The only file that includes CLI11, which is slow to compile.
#include "cli/command_line.hpp"

#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <type_traits>

#include "ecosweep/errors.hpp"
#include "text/text.hpp"

namespace ecosweep::cli {
namespace {

void declare_option(CLI::App& app, const Option& option) {
  CLI::Option* added = std::visit(
      [&]<class Value>(Value* target) {
        if constexpr (std::is_same_v<Value, bool>) {
          return app.add_flag(option.names, *target, option.help);
        } else {
          return app.add_option(option.names, *target, option.help)->type_name(option.value_name);
        }
      },
      option.target);
  // Otherwise `--set a=1 SWEEP` would take SWEEP as a second value.
  if (added->nonpositional()) added->allow_extra_args(false);
  if (!option.choices.empty()) added->check(CLI::IsMember(option.choices));
  added->required(option.required);
}

int complain(std::string_view message, int status) {
  std::cerr << "error: " << message << '\n';
  return status;
}

void refuse_unknown_command(const std::string& word, const std::vector<NamedCommand>& commands) {
  std::vector<std::string> names(commands.size());
  std::ranges::transform(commands, names.begin(), &NamedCommand::name);
  if (std::ranges::find(names, word) != names.end()) return;
  if (word.ends_with(".toml") || word.ends_with(".ode"))
    throw InputError(fmt::format("a command must come before the file. Try: ecosweep run {}", word));
  throw InputError(fmt::format("there is no command `{}`. {}", word,
                               text::did_you_mean(word, names, "`ecosweep --help` lists them.")));
}

int parse_and_run(std::vector<std::string> arguments, const std::vector<NamedCommand>& commands) {
  CLI::App app("Maps where an ecological ODE model ends in extinction, coexistence, bistability or a cycle.",
               "ecosweep");
  app.set_version_flag("--version", "ecosweep " ECOSWEEP_VERSION, "Print the version and exit");
  app.require_subcommand(0, 1);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  app.get_formatter()->label("Positionals", "Arguments");
  app.footer("`ecosweep COMMAND --help` describes one command.");
  for (const NamedCommand& named : commands) {
    CLI::App* subcommand = app.add_subcommand(named.name, named.command.summary);
    subcommand->group("Commands")->footer(named.command.footer);
    for (const Option& option : named.command.options) declare_option(*subcommand, option);
  }
  if (!arguments.empty() && arguments[0] == "help") {
    arguments.erase(arguments.begin());
    arguments.emplace_back("--help");
  }
  if (!arguments.empty() && !arguments[0].starts_with('-')) refuse_unknown_command(arguments[0], commands);

  try {
    std::ranges::reverse(arguments);  // CLI11 takes them from the back.
    app.parse(arguments);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    throw InputError(fmt::format("{}\nSee `ecosweep {}--help`.", error.what(),
                                 chosen.empty() ? "" : chosen[0]->get_name() + " "));
  }
  for (const NamedCommand& named : commands)
    if (app.got_subcommand(named.name)) return named.command.run();
  std::cerr << app.help();
  return kBadInput;
}

}  // namespace

int run_command_line(std::vector<std::string> arguments, const std::vector<NamedCommand>& commands) {
  try {
    const int status = parse_and_run(std::move(arguments), commands);
    if (!std::cout.flush() || std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw RunError("standard output could not be written");
    return status;
  } catch (const InputError& error) {
    return complain(error.what(), kBadInput);
  } catch (const std::bad_alloc&) {
    return complain("out of memory", kRunFailed);
  } catch (const std::exception& error) {
    return complain(error.what(), kRunFailed);
  }
}

}  // namespace ecosweep::cli
