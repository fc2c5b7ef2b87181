ecosweep_layer(driver ecosweep_solve ecosweep_store OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})

# MPI lives in a module that is loaded only under a launcher, so that the program starts as quickly, and runs
# where MPI is not installed.
option(ECOSWEEP_MPI "Build the module that shares a run among MPI ranks, if MPI is found" ON)
if(ECOSWEEP_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI COMPONENTS CXX)
endif()
if(ECOSWEEP_MPI AND MPI_CXX_FOUND)
  add_library(ecosweep_mpi MODULE mpi/module/module.cpp)
  target_include_directories(ecosweep_mpi PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(ecosweep_mpi PRIVATE MPI::MPI_CXX)
  set_target_properties(ecosweep_mpi PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(ecosweep_driver ecosweep_mpi)
endif()
