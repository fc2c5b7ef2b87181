#pragma once

#include <filesystem>
#include <string_view>

namespace ecosweep::cli {

/// Whether the name ends in .png, .svg or .pdf, in any letter case.
bool is_picture(const std::filesystem::path& path);

/// Throws `InputError` unless `path` names a picture in a folder that exists. Call it before long work.
void check_picture_path(const std::filesystem::path& path);

/// Draws a picture with the Python package, in a child process, and saves it to `output`.
///
/// `kind` names a module of `ecosweep._pictures`, whose `draw(request)` gets the parsed `request_json` and
/// returns a matplotlib figure. Its `InputError` becomes ours. Any other failure is a `RunError`; if no
/// Python can draw, that says what to install.
void draw_picture(std::string_view kind, std::string_view request_json, const std::filesystem::path& output);

}  // namespace ecosweep::cli
