ecosweep_layer(classify ecosweep_model Eigen3::Eigen)
