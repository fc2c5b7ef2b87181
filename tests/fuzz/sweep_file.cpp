// Any bytes are refused, or give a plan whose own text gives the same plan.
#include <cstdio>
#include <cstdlib>

#include "ecosweep/errors.hpp"
#include "sweep/file/load.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ecosweep::sweep;
  std::string_view text(reinterpret_cast<const char*>(data), size);
  // Nothing may be read from disk, so a table must be inline.
  if (text.find("file") != std::string::npos) return 0;
  for (std::size_t at = text.find("_table"); at != std::string::npos; at = text.find("_table", at + 1))
    if (!text.substr(at).starts_with(R"(_table = "\n)")) return 0;
  // A first line that starts with "!" is the argument of --set.
  std::vector<std::string> overrides;
  if (const std::size_t end = text.find('\n'); text.starts_with('!') && end != std::string::npos) {
    overrides.emplace_back(text.substr(1, end - 1));
    text.remove_prefix(end + 1);
  }
  std::optional<Plan> plan;
  try {
    plan = load_text(text, overrides, "no such folder/sweep.toml");
  } catch (const ecosweep::InputError&) {
    return 0;
  }
  if (load_text(plan->text).text != plan->text) {
    std::fputs(plan->text.c_str(), stderr);
    std::abort();
  }
  return 0;
}
