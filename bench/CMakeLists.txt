find_package(benchmark REQUIRED)

# The baselines get every advantage that a user could give them.
add_library(bench_baselines STATIC odeint_ensemble.cpp odeint_map.cpp)
# Odeint copies steppers whose scratch space is not yet filled.
target_compile_options(bench_baselines PRIVATE -O3 -march=native -Wno-uninitialized $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
target_link_libraries(bench_baselines PRIVATE Boost::headers OpenMP::OpenMP_CXX)

add_executable(benchmarks main.cpp problems.cpp ensembles.cpp regime_map.cpp parts.cpp)
target_link_libraries(benchmarks PRIVATE bench_baselines ecosweep_driver benchmark::benchmark)

# race.py compiles the loop once for each map. This target is for the linters.
add_library(race_loop OBJECT EXCLUDE_FROM_ALL race/loop.cpp)
set_target_properties(race_loop PROPERTIES CXX_STANDARD 17 UNITY_BUILD OFF)
target_include_directories(race_loop PRIVATE race ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(race_loop PRIVATE Boost::headers)
