ecosweep_layer(numerics)
target_link_libraries(ecosweep_numerics PRIVATE Eigen3::Eigen)
