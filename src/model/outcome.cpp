#include "model/outcome.hpp"

namespace ecosweep {

std::string_view name_of(Outcome outcome) {
  const auto code = static_cast<std::size_t>(static_cast<std::uint8_t>(outcome));
  return code < model::kOutcomeNames.size() ? model::kOutcomeNames[code] : "unknown";
}

}  // namespace ecosweep
