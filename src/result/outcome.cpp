#include "result/outcome.hpp"

namespace ecosweep {

std::string_view name_of(Outcome outcome) {
  const auto code = static_cast<std::size_t>(static_cast<std::uint8_t>(outcome));
  return code < result::kOutcomeNames.size() ? result::kOutcomeNames[code] : "unknown";
}

}  // namespace ecosweep
