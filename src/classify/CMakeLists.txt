ecosweep_layer(classify ecosweep_integrate)
target_link_libraries(ecosweep_classify PRIVATE Eigen3::Eigen)
