find_package(tomlplusplus REQUIRED)

ecosweep_layer(sweep ecosweep_transform)
target_link_libraries(ecosweep_sweep PRIVATE Boost::headers tomlplusplus::tomlplusplus)
