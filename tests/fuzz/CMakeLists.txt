# libFuzzer programs. To run one:
#
#   CXX=clang++-14 cmake -S . -B build-fuzz -G Ninja -DECOSWEEP_FUZZ=ON
#   ninja -C build-fuzz fuzz_equations
#   build-fuzz/fuzz_equations -max_total_time=600 -dict=tests/fuzz/equations.dict

# Makes fuzz_<name> from <name>.cpp.
function(ecosweep_fuzzer name layer)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE ecosweep_${layer})
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
endfunction()

ecosweep_fuzzer(equations model)
ecosweep_fuzzer(xppaut model)
ecosweep_fuzzer(sweep_file sweep)
ecosweep_fuzzer(parameter_table sweep)
ecosweep_fuzzer(journal store)
