#include "model/catalogue.hpp"

#include <fmt/core.h>

#include <array>
#include <vector>

#include "text/text.hpp"

namespace ecosweep::model {

std::span<const CatalogueEntry> catalogue() {
  static constexpr auto kEntries = std::to_array<CatalogueEntry>({
#include "catalogue_entries.inc"
  });
  return kEntries;
}

text::SourcePointer catalogue_source(std::string_view name, const text::Place& asked) {
  std::vector<std::string> names;
  for (const CatalogueEntry& entry : catalogue()) {
    if (entry.name == name) return text::make_source(fmt::format("catalogue/{}.toml", name), entry.text);
    names.emplace_back(entry.name);
  }
  const std::string guess = text::did_you_mean(name, names);
  text::refuse(asked, fmt::format("the catalogue has no model `{}`", name),
               fmt::format("{}{}`ecosweep models` lists them all.", guess, guess.empty() ? "" : " "));
}

}  // namespace ecosweep::model
