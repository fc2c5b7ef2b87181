#include "store/identity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

namespace ecosweep::store {
namespace {

std::string_view line_around(std::string_view text, std::size_t position) {
  constexpr std::size_t kLongestQuote = 70;
  const std::size_t previous = position == 0 ? std::string_view::npos : text.rfind('\n', position - 1);
  text.remove_prefix(previous == std::string_view::npos ? 0 : previous + 1);
  return text.substr(0, std::min(text.find('\n'), kLongestQuote));
}

}  // namespace

std::string this_version() { return ECOSWEEP_VERSION; }

std::string difference(const Identity& found, const Identity& wanted) {
  if (found.version != wanted.version)
    return fmt::format("another version of ecosweep ({}, not {})", found.version, wanted.version);
  if (found.sweep != wanted.sweep) {
    const auto position =
        static_cast<std::size_t>(std::ranges::mismatch(found.sweep, wanted.sweep).in1 - found.sweep.begin());
    return fmt::format("another sweep (with `{}`, not `{}`)", line_around(found.sweep, position),
                       line_around(wanted.sweep, position));
  }
  if (found.engine != wanted.engine)
    return fmt::format("another engine ({}, not {})", found.engine, wanted.engine);
  if (found.shard != wanted.shard) {
    return fmt::format("another shard ({}/{}, not {}/{})", found.shard.index, found.shard.count,
                       wanted.shard.index, wanted.shard.count);
  }
  return {};
}

}  // namespace ecosweep::store
