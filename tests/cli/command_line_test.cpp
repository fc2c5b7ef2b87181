#include "cli/command_line.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <fstream>

#include "ecosweep/errors.hpp"

namespace ecosweep::cli {
namespace {

using ::testing::HasSubstr;

struct Transcript {
  int status = 0;
  std::string output;
  std::string messages;
};

Transcript transcript_of(const std::vector<std::string>& arguments,
                         const std::vector<NamedCommand>& commands = all_commands()) {
  ::testing::internal::CaptureStdout();
  ::testing::internal::CaptureStderr();
  const int status = run_command_line(arguments, commands);
  return {status, ::testing::internal::GetCapturedStdout(), ::testing::internal::GetCapturedStderr()};
}

TEST(CommandLine, EveryCommandHasHelpAndIsInTheManual) {
  std::ostringstream manual;
  manual << std::ifstream(ECOSWEEP_SOURCE_DIR "/docs/commands.md").rdbuf();
  const Transcript overview = transcript_of({"--help"});
  EXPECT_EQ(overview.status, kDone);
  for (const NamedCommand& named : all_commands()) {
    EXPECT_THAT(overview.output, HasSubstr(named.command.summary));
    EXPECT_THAT(manual.str(), HasSubstr("ecosweep " + named.name));
    const Transcript help = transcript_of({named.name, "--help"});
    EXPECT_EQ(help.status, kDone);
    for (const Option& option : named.command.options) EXPECT_THAT(help.output, HasSubstr(option.help));
  }
  EXPECT_THAT(transcript_of({"--version"}).output,
              ::testing::MatchesRegex("ecosweep [0-9]+\\.[0-9]+\\.[0-9]+\n"));
}

TEST(CommandLine, BadUsageGivesStatusTwoAndAMend) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{}, "Commands:"},
      {{"chekc"}, "Did you mean `check`?"},
      {{"herd.toml"}, "ecosweep run herd.toml"},
      {{"check"}, "ecosweep check --help"},
      {{"check", "a.toml", "--fast"}, "--fast"},
      {{"check", "no such file.toml"}, "no such file.toml"}};
  for (const auto& [arguments, words] : cases) {
    const Transcript transcript = transcript_of(arguments);
    EXPECT_EQ(transcript.status, kBadInput) << words;
    EXPECT_EQ(transcript.output, "");
    EXPECT_THAT(transcript.messages, HasSubstr(words));
  }
}

TEST(CommandLine, ARepeatedOptionTakesOneValueAsTyped) {
  std::string file;
  std::vector<std::string> values;
  const Command command{"", {{"FILE", &file, ""}, {"--set", &values, ""}}, [] { return 7; }};
  EXPECT_EQ(transcript_of({"go", "--set", "m=[1,2]", "a.toml", "--set", "k=3"}, {{"go", command}}).status, 7);
  EXPECT_EQ(file, "a.toml");
  EXPECT_THAT(values, ::testing::ElementsAre("m=[1,2]", "k=3"));
}

TEST(CommandLine, AFailureOfTheMachineGivesStatusOne) {
  const Transcript transcript =
      transcript_of({"go"}, {{"go", {"", {}, []() -> int { throw RunError("the disk is full"); }}}});
  EXPECT_EQ(transcript.status, kRunFailed);
  EXPECT_EQ(transcript.messages, "error: the disk is full\n");
}

TEST(Check, PrintsTheModelTheSizeAndTheEstimates) {
  const Transcript transcript = transcript_of(
      {"check", ECOSWEEP_SOURCE_DIR "/tests/promises/every_key.toml", "--set", "run.samples=5"});
  EXPECT_EQ(transcript.status, kDone);
  for (const char* words :
       {"v' = level - v", "swing = \"year/4\" = 0.25", "theta = 1  (angle)",
        "(population, extinct below 1e-12)", "forcing with period year", "120 trajectories",
        "r (2), K (3), point (2), initial_v (2), sample (5)", "disk: about ", "time: "})
    EXPECT_THAT(transcript.output, HasSubstr(words));
}

TEST(Check, SaysWhenItsSampleHasNoVerdicts) {
  const Transcript transcript = transcript_of({"check", ECOSWEEP_SOURCE_DIR "/sweeps/catalogue/logistic.toml",
                                               "--set", "model.equations=\"x' = sqrt(-r - x)\""});
  EXPECT_THAT(transcript.output, HasSubstr("undecided or failed: 100.0%"));
}

}  // namespace
}  // namespace ecosweep::cli
