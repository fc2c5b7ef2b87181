ecosweep_layer(solve ecosweep_classify)
file(GLOB fast_sources CONFIGURE_DEPENDS fast/*/*.cpp)
target_sources(ecosweep_solve PRIVATE ${fast_sources})
