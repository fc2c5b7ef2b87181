ecosweep_layer(analysis ecosweep_sweep ecosweep_solve)
# Full optimisation of its Eigen code takes a minute longer to compile, for commands that run in a second.
target_compile_options(ecosweep_analysis PRIVATE -O1)
