# Shared, so that a program that uses it needs none of our dependencies to build.
add_library(ecosweep_api SHARED result.cpp sweep.cpp ../result/outcome.cpp)
add_library(ecosweep::ecosweep ALIAS ecosweep_api)
target_include_directories(ecosweep_api PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(ecosweep_api PUBLIC cxx_std_20)
target_link_libraries(ecosweep_api PRIVATE ecosweep_driver ecosweep_sweep)
set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(ecosweep_api PRIVATE LINKER:--version-script=${exports})
set_target_properties(ecosweep_api PROPERTIES OUTPUT_NAME ecosweep EXPORT_NAME ecosweep LINK_DEPENDS ${exports}
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
