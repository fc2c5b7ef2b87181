// The models built into the program: one sweep file each, from sweeps/catalogue.
#pragma once

#include <span>
#include <string_view>

#include "text/source.hpp"

namespace ecosweep::model {

struct CatalogueEntry {
  std::string_view name;
  std::string_view text;  ///< A whole sweep file: `title`, [model], [parameters] and [initial].

  /// The quoted text of the file's first line.
  [[nodiscard]] std::string_view title() const {
    const std::size_t begin = text.find('"') + 1;
    return text.substr(begin, text.find("\"\n", begin) - begin);
  }
};

/// In alphabetical order.
std::span<const CatalogueEntry> catalogue();

/// The sweep file of one model. Throws `InputError` at `asked`, with the nearest name, if there is none.
text::SourcePointer catalogue_source(std::string_view name, const text::Place& asked = {});

}  // namespace ecosweep::model
