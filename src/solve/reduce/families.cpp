#include "solve/reduce/families.hpp"

#include <algorithm>
#include <cmath>

namespace ecosweep::solve {
namespace {

// Ends with different totals whose means differ by less than this share are of one family.
constexpr double kNeighbours = 0.02;
// A third end lies on a smooth branch through two if it misses their line by less than this share of the
// distances. Half way across a jump it misses by twice that.
constexpr double kBend = 0.25;
// A line is trusted this many times its length beyond an end.
constexpr double kLongestReach = 3;
// A gap that is left after the interval of totals has been halved this often is a jump.
constexpr int kHalvingsToJump = 12;
constexpr int kTrajectoriesForPair = 4 * kHalvingsToJump;
// Beyond this many, a family keeps only the members that its lines did not foretell.
constexpr std::size_t kMembersKept = 64;

bool are_alike(const result::Attractor& a, const result::Attractor& b) {
  return a.outcome == b.outcome && !a.continuum && !b.continuum &&
         std::ranges::equal(a.states, b.states, {}, &result::StateFigures::survives,
                            &result::StateFigures::survives);
}

// The inner product of `a - from` and `b - from`, with each total measured against its size.
double product_of_totals(const EndWithTotals& from, const EndWithTotals& a, const EndWithTotals& b) {
  double sum = 0;
  for (std::size_t k = 0; k < from.totals.size(); ++k) {
    const double size = std::max({std::abs(from.totals[k]), std::abs(a.totals[k]), std::abs(b.totals[k])});
    if (size > 0) sum += (a.totals[k] - from.totals[k]) / size * ((b.totals[k] - from.totals[k]) / size);
  }
  return sum;
}

double distance_of_totals(const EndWithTotals& a, const EndWithTotals& b) {
  return std::sqrt(product_of_totals(a, b, b));
}

bool have_same_totals(const EndWithTotals& a, const EndWithTotals& b) {
  constexpr double kRounding = 1e-11;
  return distance_of_totals(a, b) < kRounding;
}

// The largest difference of the means, as a share of their size. A rotating angle has none.
double gap_between(const EndWithTotals& a, const EndWithTotals& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.attractor.states.size(); ++i) {
    const result::StateFigures& x = a.attractor.states[i];
    const result::StateFigures& y = b.attractor.states[i];
    const double gap = std::abs(x.mean - y.mean) - x.resolution - y.resolution;
    if (gap > 0) largest = std::max(largest, gap / std::max(std::abs(x.mean), std::abs(y.mean)));
  }
  return largest;
}

bool are_neighbours(const EndWithTotals& a, const EndWithTotals& b) {
  return have_same_totals(a, b) ? result::same_attractor(a.attractor, b.attractor)
                                : gap_between(a, b) <= kNeighbours;
}

// Whether `end` lies where the line from `a` to `b` foretells.
bool lies_in_line(const EndWithTotals& a, const EndWithTotals& b, const EndWithTotals& end) {
  double along = 0;
  double length = 0;
  for (std::size_t k = 0; k < a.totals.size(); ++k) {
    const double size = std::max(std::abs(a.totals[k]), std::abs(b.totals[k]));
    if (size == 0) continue;
    along += (b.totals[k] - a.totals[k]) / size * ((end.totals[k] - a.totals[k]) / size);
    length += std::pow((b.totals[k] - a.totals[k]) / size, 2);
  }
  const double share = along / length;
  if (have_same_totals(a, b) || !(share >= -kLongestReach && share <= 1 + kLongestReach)) return false;
  for (std::size_t i = 0; i < end.attractor.states.size(); ++i) {
    const double from = a.attractor.states[i].mean;
    const double to = b.attractor.states[i].mean;
    const result::StateFigures& here = end.attractor.states[i];
    const double allowed = kBend * std::abs(to - from) * std::max(1.0, std::abs(share)) +
                           kNeighbours / 2 * std::abs(here.mean) + here.resolution;
    if (std::abs(std::lerp(from, to, share) - here.mean) > allowed) return false;
  }
  return true;
}

// Puts the two members whose totals are nearest first.
void bring_forward(std::vector<EndWithTotals>& members, const EndWithTotals& end) {
  for (auto first = members.begin(); first != members.end() && first < members.begin() + 2; ++first) {
    std::iter_swap(first,
                   std::ranges::min_element(first, members.end(), {}, [&](const EndWithTotals& member) {
                     return product_of_totals(end, member, member);
                   }));
  }
}

}  // namespace

// Two ends are kept apart only on the evidence of a jump between them.
// NOLINTNEXTLINE(misc-no-recursion): the halvings are counted.
bool Families::are_joined(const EndWithTotals& a, const EndWithTotals& b, int halvings) {
  if (are_neighbours(a, b)) return true;
  if (halvings == kHalvingsToJump || have_same_totals(a, b)) return false;
  const std::optional<EndWithTotals> middle = trajectories_left_-- > 0 ? midway_(a, b) : std::nullopt;
  if (!middle || !are_alike(middle->attractor, a.attractor) || lies_in_line(a, b, *middle)) return true;
  const bool wider_first = gap_between(a, *middle) > gap_between(*middle, b);
  return are_joined(wider_first ? a : b, *middle, halvings + 1) &&
         are_joined(*middle, wider_first ? b : a, halvings + 1);
}

std::uint32_t Families::add(EndWithTotals end) {
  if (end.attractor.continuum || end.attractor.outcome > Outcome::limit_cycle) return 0;
  std::vector<std::uint32_t> alike;
  for (std::uint32_t k = 0; k < count(); ++k) {
    if (!are_alike(families_[k][0].attractor, end.attractor)) continue;
    bring_forward(families_[k], end);
    alike.push_back(k);
  }
  std::ranges::stable_sort(alike, {}, [&](std::uint32_t k) { return gap_between(families_[k][0], end); });
  for (const std::uint32_t k : alike) {
    std::vector<EndWithTotals>& members = families_[k];
    if (are_neighbours(members[0], end)) return k + 1;
    if (members.size() < 2 || have_same_totals(members[0], end) || !lies_in_line(members[0], members[1], end))
      continue;
    if (members.size() < kMembersKept) members.push_back(std::move(end));
    return k + 1;
  }
  for (const std::uint32_t k : alike) {
    trajectories_left_ = kTrajectoriesForPair;
    if (!are_joined(families_[k][0], end, 0)) continue;
    families_[k].push_back(std::move(end));
    return k + 1;
  }
  families_.push_back({std::move(end)});
  return count();
}

}  // namespace ecosweep::solve
