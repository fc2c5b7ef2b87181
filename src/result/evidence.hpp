// Why one trajectory ended as it did, as `ecosweep explain` tells it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "result/attractor.hpp"
#include "result/rule.hpp"

namespace ecosweep::result {

/// A number that a rule tested, and the bounds that it had to lie between. Either bound may be missing.
struct Tested {
  std::string_view name;  ///< A literal.
  double value = 0;
  double above = kNoFigure;
  double below = kNoFigure;
};

/// A rule that was tried and did not hold.
struct Attempt {
  Rule rule = Rule::none;
  std::uint64_t count = 0;
  double time = 0;              ///< Of the last try,
  std::vector<Tested> numbers;  ///< and what it tested, up to the number that failed.
};

struct Evidence {
  Rule rule = Rule::none;
  double time = 0;
  std::uint64_t steps = 0;
  std::vector<Tested> numbers;
  std::vector<Attempt> tried;
};

}  // namespace ecosweep::result
