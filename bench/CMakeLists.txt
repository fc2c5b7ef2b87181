find_package(benchmark REQUIRED)

# The baselines get every advantage that a user could give them.
add_library(bench_baselines STATIC odeint_ensemble.cpp odeint_map.cpp)
# Odeint copies steppers whose scratch space is not yet filled.
target_compile_options(bench_baselines PRIVATE -O3 -march=native -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_link_libraries(bench_baselines PRIVATE Boost::headers OpenMP::OpenMP_CXX)

add_executable(benchmarks main.cpp problems.cpp ensembles.cpp regime_map.cpp parts.cpp)
target_link_libraries(benchmarks PRIVATE bench_baselines ecosweep_driver benchmark::benchmark)
