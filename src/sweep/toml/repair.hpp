// Turns TOML as people type it into TOML that toml++ accepts.
#pragma once

#include "text/source.hpp"

namespace ecosweep::sweep {

/// Mends what has only one meaning: unquoted keys in any alphabet, no-break spaces, curly quotes, minus
/// signs,
/// `.5` and `5.`, and line breaks or a last comma inside `{ }`. Throws `InputError` for the mistakes that
/// toml++ would describe poorly, and for input past a limit.
text::Passage repair_toml(const text::SourcePointer& source);

/// The same for a lone value, from `start` to the end of its source. The result gives it the key `value`.
text::Passage repair_toml_value(const text::Place& start);

}  // namespace ecosweep::sweep
