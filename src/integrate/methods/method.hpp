#pragma once

#include "integrate/methods/tableau.hpp"
#include "integrate/system.hpp"

namespace ecosweep::integrate {

/// A Runge-Kutta method, or without a tableau Taylor's.
struct Method {
  const Tableau* tableau = nullptr;
  int order = 0;

  static Method of(const Tableau& tableau) { return {&tableau, tableau.order}; }
};

/// The method that is quickest for this work.
Method choose_method(const System& system, const sweep::Settings& settings);

}  // namespace ecosweep::integrate
