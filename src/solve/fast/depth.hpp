// Carries populations that are too rare for a double: each stands in its lane magnified, and still too small
// to matter to the others.
#pragma once

#include "solve/fast/workspace.hpp"

namespace ecosweep::solve::fast {

class Depth {
 public:
  void reset() { shifts_.clear(); }
  [[nodiscard]] bool any() const { return !shifts_.empty(); }
  /// The logarithm of a population, less that of its value in the lane.
  double operator[](std::size_t i) const { return shifts_.empty() ? 0 : shifts_[i]; }

  /// To be called at every look. Returns false if the rates are not linear in what would be magnified.
  bool adjust(Workspace& work, const Point& point, Row row, bool is_stiff);

 private:
  Values shifts_;
};

}  // namespace ecosweep::solve::fast
