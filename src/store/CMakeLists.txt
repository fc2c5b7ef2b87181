find_package(HDF5 REQUIRED COMPONENTS C CXX HL)
find_package(Threads REQUIRED)
find_path(DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)

ecosweep_layer(store ecosweep_classify ecosweep_sweep Threads::Threads)
target_include_directories(ecosweep_store SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS} ${DEFLATE_INCLUDE_DIR})
target_link_libraries(ecosweep_store PRIVATE ${HDF5_CXX_LIBRARY_hdf5_cpp} ${HDF5_C_LIBRARY_hdf5_hl}
                                             ${HDF5_C_LIBRARY_hdf5} ${DEFLATE_LIBRARY})
target_compile_definitions(ecosweep_store PRIVATE ECOSWEEP_VERSION="${PROJECT_VERSION}")
