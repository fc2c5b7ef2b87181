// What the rules in the table of operations are given.
#pragma once

#include <vector>

#include "model/graph/term.hpp"

namespace ecosweep::model {

/// f = op(a, b, c), and how its operands change.
struct Change {
  Term f, a, b, c, da, db, dc;
};

/// Taylor coefficients by order.
using Series = std::vector<Term>;

/// c = op(a, b), where c has the coefficients below k, and its operands have coefficient k too.
struct Recurrence {
  const Series &a, &b, &c;
  Series& companion;  ///< The rule's own, kept from one order to the next.
  std::size_t k = 0;

  /// The sum of x[j] y[order - j] over j in [from, to], each term times j if `weighted`. The terms that wait
  /// for the newest coefficients, at both ends, are added last.
  static Term convolve(const Series& x, const Series& y, std::size_t order, std::size_t from, std::size_t to,
                       bool weighted = false) {
    const auto weight = [&](std::size_t j) { return weighted ? static_cast<double>(j) : 1.0; };
    Term sum = x[0].number(0);
    for (std::size_t j = from + 1; j < to; ++j) sum = sum + weight(j) * x[j] * y[order - j];
    if (from < to) sum = sum + weight(to) * x[to] * y[order - to];
    return from <= to ? sum + weight(from) * x[from] * y[order - from] : sum;
  }
  /// The same for a series with itself, from `from` to k - from, where each product occurs twice.
  [[nodiscard]] Term square(const Series& x, std::size_t from) const {
    const Term twice = 2 * convolve(x, x, k, from, (k - 1) / 2);
    return k % 2 == 0 ? twice + x[k / 2] * x[k / 2] : twice;
  }
  /// A coefficient of the series whose derivative is `factor` times that of a.
  [[nodiscard]] Term chain(const Series& factor, std::size_t order) const {
    return convolve(a, factor, order, 1, order, true) * (1 / static_cast<double>(order));
  }
};

}  // namespace ecosweep::model
