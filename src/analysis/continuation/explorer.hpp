// Follows the branches through some seeds and all that they lead to, and names their bifurcations.
#pragma once

#include <deque>
#include <map>

#include "analysis/continuation/bifurcations.hpp"
#include "analysis/continuation/switching.hpp"

namespace ecosweep::analysis {

class Explorer {
 public:
  Explorer(System& system, const AxisRange& range) : system_(system), range_(range) {}

  /// Urgent seeds are followed first, which matters if the work runs out.
  void add(Seed seed, bool urgent);
  /// Follows the seeds that `admits`, until none is left or `work` is spent.
  void explore(double work, const std::function<bool(const Vector&)>& admits);
  Diagram finish();

 private:
  struct Found {
    Bifurcation bifurcation;
    Vector point;
  };

  void follow(const Seed& seed);
  void name(const Path& path, const Crossing& crossing);
  BifurcationType switch_branch(const Path& path, const Crossing& crossing, const Face& face, bool urgent);
  void name_end(const Curve& curve, const Vector& coordinates, const Vector& direction, bool stable);
  void keep(Found found);

  System& system_;
  const AxisRange& range_;
  std::deque<Seed> seeds_;
  std::map<Face, std::vector<Path>> paths_;
  std::multimap<double, Found> found_;  ///< By the coordinate of the parameter.
  Diagram diagram_;
};

}  // namespace ecosweep::analysis
