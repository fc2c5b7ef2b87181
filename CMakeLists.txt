cmake_minimum_required(VERSION 3.25)
project(ecosweep VERSION 0.1.0 LANGUAGES C CXX)

option(ECOSWEEP_TESTS "Build the tests" OFF)
option(ECOSWEEP_BENCHMARKS "Build the benchmarks" OFF)
option(ECOSWEEP_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_compile_options(-Wall -Wextra -Wshadow -fno-math-errno -fno-semantic-interposition
                    $<$<BOOL:${ECOSWEEP_WERROR}>:-Werror>)

find_package(Boost 1.74 REQUIRED)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)

# Makes the static library ecosweep_<name> from the sources of the current folder.
function(ecosweep_layer name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(ecosweep_${name} STATIC ${sources})
  target_include_directories(ecosweep_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/include)
  target_link_libraries(ecosweep_${name} PUBLIC fmt::fmt ${ARGN})
endfunction()

# A layer depends only on layers before it.
set(ECOSWEEP_LAYERS model sweep jit integrate classify analysis store driver cli)
foreach(layer IN LISTS ECOSWEEP_LAYERS)
  if(EXISTS ${PROJECT_SOURCE_DIR}/src/${layer}/CMakeLists.txt)
    add_subdirectory(src/${layer})
  endif()
endforeach()

if(ECOSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(ECOSWEEP_BENCHMARKS)
  add_subdirectory(bench)
endif()
