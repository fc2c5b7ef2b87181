#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "sweep/plan.hpp"
#include "text/source.hpp"

namespace ecosweep::sweep {

/// Reads and validates a sweep file. Each override is the argument of one `--set`. Throws `InputError`.
Plan load_file(const std::filesystem::path& path, std::span<const std::string> overrides = {});

/// The same for text. Messages name `origin`, and paths are relative to its folder.
Plan load_text(std::string_view text, std::span<const std::string> overrides = {},
               const std::filesystem::path& origin = "sweep");

/// The same for a source that is already read.
Plan load_source(const text::SourcePointer& source, const std::filesystem::path& origin,
                 std::span<const std::string> overrides);

}  // namespace ecosweep::sweep
