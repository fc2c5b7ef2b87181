#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "model/catalogue.hpp"

namespace ecosweep::cli {
namespace {

void list_catalogue() {
  std::size_t width = 0;
  for (const auto& entry : model::catalogue()) width = std::max(width, entry.name.size());
  for (const auto& entry : model::catalogue()) fmt::print("{:{}}  {}\n", entry.name, width, entry.title());
}

}  // namespace

Command models_command() {
  const auto name = std::make_shared<std::string>();
  return {.summary = "List the built-in models, or print one as a sweep file",
          .options = {{"NAME", name.get(), "The model to print"}},
          .run =
              [name] {
                if (name->empty())
                  list_catalogue();
                else
                  fmt::print("{}", model::catalogue_source(*name)->text);
                return kDone;
              },
          .footer = "To start a sweep of your own:\n  ecosweep models budworm > budworm.toml"};
}

}  // namespace ecosweep::cli
