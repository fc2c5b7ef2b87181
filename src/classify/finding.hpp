#pragma once

#include "numerics/inline_vector.hpp"
#include "result/evidence.hpp"

namespace ecosweep::classify {

using result::Rule;

/// What a stopping rule returns: whether it holds, and the numbers that it tested, up to the first that
/// failed.
class Finding {
 public:
  explicit Finding(Rule rule) : rule_(rule) {}

  /// Each name must be a literal.
  Finding& below(std::string_view name, double value, double bound) {
    return test({name, value, result::kNoFigure, bound}, value < bound);
  }
  Finding& above(std::string_view name, double value, double bound) {
    return test({name, value, bound, result::kNoFigure}, value > bound);
  }
  /// A count of things that must not be.
  Finding& none(std::string_view name, double count) { return below(name, count, 1); }
  /// A number that describes the end, or that was tested on the way here.
  Finding& note(std::string_view name, double value) { return test({name, value}, true); }

  explicit operator bool() const { return holds_; }
  [[nodiscard]] Rule rule() const { return rule_; }
  [[nodiscard]] std::vector<result::Tested> numbers() const { return {numbers_.begin(), numbers_.end()}; }

 private:
  Finding& test(const result::Tested& number, bool passes) {
    if (holds_) numbers_.push_back(number);
    holds_ = holds_ && passes;
    return *this;
  }

  Rule rule_;
  bool holds_ = true;
  numerics::InlineVector<result::Tested, 4> numbers_;
};

}  // namespace ecosweep::classify
