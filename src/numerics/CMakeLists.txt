ecosweep_layer(numerics Eigen3::Eigen)
# Full optimisation of this Eigen code takes long to compile, and no sweep waits for it.
set_source_files_properties(dense.cpp centre_manifold.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
