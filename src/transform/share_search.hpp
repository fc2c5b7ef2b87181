#pragma once

#include "transform/transform.hpp"

namespace ecosweep::transform {

/// Populations whose sum cannot cross a total, like the frequencies of strategies in a game.
struct ShareGroup {
  std::vector<std::size_t> members;
  model::Id total = 0;  ///< An expression of parameters.
  /// False if the starts add up to the total, so that every share is a state.
  bool has_remainder = true;
};

struct ShareSearch {
  model::Model model;  ///< The subject's, with the totals added to its graph.
  std::vector<ShareGroup> groups;
  std::vector<double> sizes;  ///< Of each state, from the starts.
};

/// Finds, by sampling the rates, the groups that an error of integration could carry across their total:
/// those where it repels, and starts lie on it or can be drawn to it.
ShareSearch find_shares(const Subject& subject);

}  // namespace ecosweep::transform
