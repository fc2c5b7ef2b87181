#include "integrate/methods/rodas.hpp"

#include <boost/numeric/odeint/stepper/rosenbrock4.hpp>

namespace ecosweep::integrate {

// The coefficients are Odeint's. Its own stepper is built on uBLAS, which in Boost 1.74 does not compile as
// C++20.
const Rodas& rodas() {
  static const boost::numeric::odeint::default_rosenbrock_coefficients<double> k;
  static const Rodas method{
      .gamma = k.gamma,
      .state_weights = {{{},
                         {k.a21},
                         {k.a31, k.a32},
                         {k.a41, k.a42, k.a43},
                         {k.a51, k.a52, k.a53, k.a54},
                         {k.a51, k.a52, k.a53, k.a54, 1}}},
      .stage_weights = {{{},
                         {k.c21},
                         {k.c31, k.c32},
                         {k.c41, k.c42, k.c43},
                         {k.c51, k.c52, k.c53, k.c54},
                         {k.c61, k.c62, k.c63, k.c64, k.c65}}},
      .times = {0, k.c2, k.c3, k.c4, 1, 1},
      // The fourth is negative in Hairer and Wanner's code, whatever sign Odeint gives it.
      .time_weights = {k.d1, k.d2, k.d3, -std::abs(k.d4), 0, 0},
      .bend = {k.d21 + k.d31, k.d22 + k.d32, k.d23 + k.d33, k.d24 + k.d34, k.d25 + k.d35}};
  return method;
}

}  // namespace ecosweep::integrate
