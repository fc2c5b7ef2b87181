ecosweep_layer(model ecosweep_text)

# Each file of sweeps/catalogue becomes an entry of the table in catalogue.cpp.
file(GLOB catalogue_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sweeps/catalogue/*.toml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${catalogue_files})
set(catalogue_entries "")
foreach(path IN LISTS catalogue_files)
  cmake_path(GET path STEM name)
  file(READ ${path} text)
  string(APPEND catalogue_entries "{\"${name}\", R\"catalogue(${text})catalogue\"},\n")
endforeach()
file(CONFIGURE OUTPUT catalogue_entries.inc CONTENT "@catalogue_entries@" @ONLY)
target_include_directories(ecosweep_model PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
