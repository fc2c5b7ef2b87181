#include "analysis/equilibria/search.hpp"

#include <algorithm>
#include <numbers>

#include "analysis/equilibria/continuum.hpp"
#include "analysis/equilibria/newton.hpp"

namespace ecosweep::analysis {
namespace {

// The half-widths, in natural logarithms, of the boxes that guesses come from.
constexpr std::array kSpreads = {0.03, 0.3, 1.0, 1.0, 2.5, 2.5, 5.0, 10.0, 20.0};
constexpr int kFewestGuesses = 4;
// A rate such as sin(x) has roots without end.
constexpr std::size_t kMostRootsOnAFace = 1000;
// Enough members to meet each of a few separate continua.
constexpr int kMostFlatRoots = 24;
// Where not every face can be visited, these many small ones are.
constexpr std::size_t kSmallFaces = 1500;

// A rate that only tends to zero as a state tends to zero or infinity is lost in rounding on the way. Such
// a false root is flat in that state, and far from its usual size.
bool lies_at_a_limit(const System& system, const Face& face, const Vector& point,
                     const SingularDirections& directions) {
  constexpr double kLostInRounding = 1e-11;
  constexpr double kFar = 1e4;
  constexpr double kTakesPart = 0.01;
  const Matrix kernel = directions.below(kLostInRounding);
  for (Index k = 0; k < kernel.rows(); ++k) {
    const double ratio = system.width(point, face[k]) / system.scale()[face[k]];
    if (kernel.row(k).norm() > kTakesPart && (ratio > kFar || ratio * kFar < 1)) return true;
  }
  return false;
}

}  // namespace

Search::Search(System& system, const Effort& effort)
    : system_(system), effort_(effort), list_(list_faces(system, effort.faces)) {
  if (!list_.complete) list_.faces.resize(std::min({list_.faces.size(), kSmallFaces, effort.faces / 4}));
}

// In (-1, 1). The standard distributions differ between libraries.
double Search::uniform() { return std::ldexp(static_cast<double>(random_() >> 11), -52) - 1; }

Vector Search::guess(const Face& face, double parameter) {
  const auto& anchors = landmarks_.empty() || pick(2) == 0 ? system_.starts() : landmarks_;
  const Vector& anchor = anchors[pick(anchors.size())];
  const double spread = kSpreads.at(pick(kSpreads.size()));
  // States often share their units, so half of the wide guesses move them together.
  const double together = spread > 3 && pick(2) == 0 ? spread * uniform() : 0;
  Vector point = Vector::Zero(system_.size() + 1);
  point[system_.size()] = parameter;
  for (const Index i : face) {
    const double shift = together + (together == 0 ? spread : 2) * uniform();
    if (system_.is_population(i)) {
      point[i] = system_.width(anchor, i) * std::exp(shift);
    } else if (system_.is_angle(i)) {
      point[i] = std::numbers::pi * uniform();
    } else if (spread <= 1) {
      point[i] = anchor[i] + 2 * shift * system_.width(anchor, i);
    } else if (pick(8) != 0) {
      point[i] = std::copysign(system_.scale()[i] * std::exp(shift), uniform());
    }
  }
  return point;
}

// A root with a small basin tends to lie between two others; loosely coupled states mix their roots freely.
Vector Search::guess_between_roots(const Face& face, const Finds& finds) {
  const auto any_root = [&] { return roots_[finds.first + pick(roots_.size() - finds.first)].point; };
  Vector point = any_root();
  const Vector other = any_root();
  const bool mix = face.size() > 1 && pick(2) == 0;
  const double share = (1 + uniform()) / 2;
  for (const Index i : face) {
    const double part = mix ? static_cast<double>(pick(3)) / 2 : share;
    point[i] = system_.is_population(i) && pick(2) == 0 ? point[i] * std::pow(other[i] / point[i], part)
                                                        : std::lerp(point[i], other[i], part);
  }
  return point;
}

bool Search::is_known(const Vector& point, const Face& face, std::size_t first) {
  constexpr double kSame = 1e-10;
  constexpr double kNear = 0.05;
  return std::any_of(roots_.begin() + static_cast<std::ptrdiff_t>(first), roots_.end(),
                     [&](const Root& root) {
                       const double distance = system_.distance(root.point, point);
                       if (distance > kNear || root.continuum > 0 || !std::ranges::includes(face, root.face))
                         return false;
                       if (distance < kSame && root.face == face) return true;
                       // Rounding smears a multiple root, and then every point between two copies is a root
                       // as well.
                       return std::ranges::all_of(std::array{0.382, 0.707}, [&](double share) {
                         Vector between = point;
                         for (const Index i : face) between[i] += share * system_.gap(point, root.point, i);
                         if (system_.linearise(between, face).balanced()) return true;
                         // A step back to the valley that the copies lie in.
                         if (!root.multiple || root.face != face) return false;
                         const Matrix valley = directions_at(system_, face, between).directions.leftCols(1);
                         return face.size() > 1 && find_root(system_, face, between, valley).root.has_value();
                       });
                     });
}

bool Search::record(const Vector& point, const Face& face, Finds& finds) {
  if (is_known(point, face, finds.first) || !absent_stay_absent(system_, point, face)) return false;
  const SingularDirections directions = directions_at(system_, face, point);
  Root root{point, face, 0, is_multiple_root(system_, face, point, directions)};
  if (root.multiple) {
    if (lies_at_a_limit(system_, face, point, directions) || is_known(point, face, 0) ||
        (!finds.members.empty() && ++finds.flat > kMostFlatRoots))
      return false;
    root.continuum = continuum_dimension(system_, face, point, directions);
  }
  if (root.continuum > 0) {
    std::ranges::sort(finds.members, {},
                      [&](const Root& member) { return system_.distance(member.point, point); });
    const bool known = std::ranges::any_of(finds.members, [&](const Root& member) {
      return joined(system_, face, point, member.point, root.continuum);
    });
    if (!known && is_only_a_tail(system_, face, point, root.continuum)) return false;
    finds.members.push_back(root);
    if (known) return false;
  }
  landmarks_.push_back(point);
  roots_.push_back(std::move(root));
  return true;
}

void Search::search_face(const Face& face, double parameter, double work) {
  Finds finds{roots_.size(), 0, {}};
  const double began = system_.work();
  const int planned = face.empty() ? 1 : system_.is_lotka_volterra() ? 2 : effort_.guesses;
  // Each new root buys as many guesses again as it took to find, and more.
  for (int tried = 0, owed = kFewestGuesses * (planned > 2 ? 1 : 0);
       tried < owed || (tried < planned && (tried < 2 || system_.work() - began < work)); ++tried) {
    const std::size_t found = roots_.size() - finds.first;
    if (found >= kMostRootsOnAFace) {
      overflowed_ = true;
      return;
    }
    std::optional<Vector> point = Vector::Zero(system_.size() + 1);
    (*point)[system_.size()] = parameter;
    if (tried == 0) {
      for (const Index i : face) (*point)[i] = system_.is_population(i) ? system_.scale()[i] : 0;
    } else if (found > 1 && tried % 3 == 0) {
      point = guess_between_roots(face, finds);
    } else {
      point = guess(face, parameter);
      if (tried % 2 == 1 && !system_.is_lotka_volterra()) point = approach_root(system_, face, *point);
    }
    if (point) point = find_root(system_, face, *point).root;
    if (point && record(*point, face, finds) && planned > 2) owed = std::max(owed, 3 * (tried + 1));
  }
}

// Walks from face to face as a community assembles: those who cannot stay leave, and those who can invade
// come. It ends where nobody can invade, which is where the stable equilibria are. For Lotka-Volterra models
// this is principal pivoting (Murty 1974) with random choices.
void Search::assemble_communities(double parameter, double work) {
  std::set<Face> searched(list_.faces.begin(), list_.faces.end());
  const double began = system_.work();
  const Face least = face_of(system_, Vector::Zero(system_.size()));
  Face face = system_.interior();
  Vector last = guess(face, parameter);
  for (Index moves = 0; system_.work() - began < work; ++moves) {
    face = with_dependants(system_, united(face, least));
    Vector point = guess(face, parameter);
    for (const Index i : face) point[i] = last[i] != 0 && moves > 0 ? last[i] : point[i];
    NewtonResult result = find_root(system_, face, point);
    if (!result.root && !system_.is_lotka_volterra()) {
      if (const auto nearer = approach_root(system_, face, point)) result = find_root(system_, face, *nearer);
    }
    Indices changes = result.lost;
    if (result.root) {
      last = *result.root;
      if (searched.insert(face).second) {
        Finds finds{roots_.size(), 0, {}};
        record(last, face, finds);
      }
      const Vector rates = system_.rates(system_.just_inside(last));
      changes.clear();
      for (const Index i : system_.interior()) {
        if (last[i] == 0 && system_.is_population(i) && rates[i] > 0) changes.push_back(i);
      }
    }
    if (changes.empty() || moves > 4 * system_.size()) {  // Begin again with a random pool.
      const std::size_t odds = 2 + pick(4);
      face.clear();
      std::ranges::copy_if(system_.interior(), std::back_inserter(face),
                           [&](Index) { return pick(odds) != 0; });
      moves = -1;
      continue;
    }
    const Index certain = changes[pick(changes.size())];
    for (const Index i : changes) {
      if (i != certain && pick(2) == 0) continue;
      if (std::erase(face, i) == 0) face = united(face, {i});
    }
  }
}

std::vector<std::string> Search::omissions() const {
  std::vector<std::string> sentences;
  if (!list_.complete) {
    sentences.emplace_back(
        "The list is not complete: there are too many combinations of populations to try them all. The "
        "search "
        "covered the smallest communities, and those met on the way to communities that nobody can invade.");
  }
  if (overflowed_) {
    sentences.push_back(
        "The list is not complete: the search stopped at " + std::to_string(kMostRootsOnAFace) +
        " equilibria with the same populations. If a state is an angle, list it in model.angles.");
  }
  return sentences;
}

std::vector<Root> Search::roots_at(double parameter) {
  roots_.clear();
  const double share = list_.complete ? effort_.work : effort_.work / 2;
  for (const Face& face : list_.faces)
    search_face(face, parameter, share / static_cast<double>(list_.faces.size()));
  if (!list_.complete) assemble_communities(parameter, share);
  return roots_;
}

}  // namespace ecosweep::analysis
