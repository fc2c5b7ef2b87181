find_package(LLVM 14 CONFIG QUIET HINTS /usr/lib/llvm-14)
if(NOT LLVM_FOUND)
  find_package(LLVM REQUIRED CONFIG)
endif()
find_library(SLEEF_LIBRARY sleef REQUIRED)

# Linked statically: loading the shared LLVM would cost every command tens of milliseconds.
llvm_map_components_to_libnames(llvm_libraries orcjit nativecodegen)
ecosweep_layer(jit ecosweep_model)
target_include_directories(ecosweep_jit SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_link_libraries(ecosweep_jit PRIVATE ${llvm_libraries} ${SLEEF_LIBRARY} ${CMAKE_DL_LIBS})
