// Compares the names that a sweep gives values to with the names that it uses.
#pragma once

#include <span>
#include <string>

#include "sweep/file/draft.hpp"

namespace ecosweep::sweep {

TableNames table_names(const Draft& draft);

/// Refuses a parameter that is not among the `known` ones and that nothing mentions. It is a slip for
/// another, which would silently keep its old value.
void refuse_unknown_parameters(const Draft& draft, std::span<const std::string> known);

}  // namespace ecosweep::sweep
