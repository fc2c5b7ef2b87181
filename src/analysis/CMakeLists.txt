ecosweep_layer(analysis ecosweep_sweep ecosweep_classify Eigen3::Eigen)
