ecosweep_layer(integrate ecosweep_jit ecosweep_sweep)
target_link_libraries(ecosweep_integrate PRIVATE Eigen3::Eigen Boost::headers)
