find_package(GTest REQUIRED)
include(GoogleTest)

# One program for each layer: tests/<layer>/*.cpp becomes test_<layer>.
foreach(layer IN LISTS ECOSWEEP_LAYERS)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
  if(sources)
    add_executable(test_${layer} ${sources})
    target_link_libraries(test_${layer} PRIVATE ecosweep_${layer} ecosweep_model GTest::gmock GTest::gtest_main)
    target_include_directories(test_${layer} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
    target_compile_definitions(test_${layer} PRIVATE ECOSWEEP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
    # Test bodies are slow to optimise and gain nothing from it.
    target_compile_options(test_${layer} PRIVATE -O0)
    gtest_discover_tests(test_${layer} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
  endif()
endforeach()

add_subdirectory(promises)
