find_package(HDF5 REQUIRED COMPONENTS C CXX HL)
find_package(Threads REQUIRED)
find_path(DEFLATE_INCLUDE_DIR libdeflate.h REQUIRED)
find_library(DEFLATE_LIBRARY deflate REQUIRED)

# Debian's shared HDF5 loads curl and some thirty other libraries, which takes as long as a small sweep. So
# programs take the static HDF5 where it links. Shared libraries cannot, as it is not position-independent.
set(shared_hdf5 ${HDF5_CXX_LIBRARY_hdf5_cpp} ${HDF5_C_LIBRARY_hdf5_hl} ${HDF5_C_LIBRARY_hdf5})
list(TRANSFORM shared_hdf5 REPLACE "\\.so$" ".a" OUTPUT_VARIABLE static_hdf5)
list(APPEND static_hdf5 ${HDF5_C_LIBRARY_sz} ${HDF5_C_LIBRARY_z} ${CMAKE_DL_LIBS})
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_INCLUDES ${HDF5_INCLUDE_DIRS})
set(CMAKE_REQUIRED_LIBRARIES ${static_hdf5})
check_cxx_source_compiles("#include <H5Cpp.h>\nint main() { H5::H5File file; }" ECOSWEEP_STATIC_HDF5)
set(is_static $<AND:$<BOOL:${ECOSWEEP_STATIC_HDF5}>,$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>>)

ecosweep_layer(store ecosweep_result ecosweep_sweep Threads::Threads)
target_include_directories(ecosweep_store SYSTEM PRIVATE ${HDF5_INCLUDE_DIRS} ${DEFLATE_INCLUDE_DIR})
target_link_libraries(ecosweep_store PRIVATE "$<IF:${is_static},${static_hdf5},${shared_hdf5}>" ${DEFLATE_LIBRARY})
target_compile_definitions(ecosweep_store PRIVATE ECOSWEEP_VERSION="${PROJECT_VERSION}")
