// Where the model comes from: `equations`, `name` or `file`.
#pragma once

#include <filesystem>
#include <optional>

#include "sweep/file/mentions.hpp"
#include "sweep/toml/value.hpp"

namespace ecosweep::sweep {

/// The model in the shape of a sweep file, whose values are the defaults.
struct ModelSource {
  Value file;
  bool has_defaults = false;
  std::optional<double> xppaut_total;
  Spellings spellings;  ///< Of an XPPAUT model, whose names match in any letter case.
  std::vector<std::string> warnings;
};

bool is_xppaut_path(const std::filesystem::path& path);
bool is_model_key(std::string_view key);

/// Reads the file that `path` names, relative to `folder`. Throws `InputError` at the place of `path`.
text::SourcePointer read_named_file(const Value& path, const std::filesystem::path& folder,
                                    std::size_t max_bytes);

/// Follows the one of `equations`, `name` and `file` that the [model] section has.
ModelSource read_model(const Value& section, const std::filesystem::path& folder);
ModelSource read_xppaut_model(const text::SourcePointer& source);

}  // namespace ecosweep::sweep
