find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# In the order of --help. The command NAME lives in commands/NAME.cpp, which defines NAME_command().
set(commands run check info plot explain trace equilibria bifurcations merge verify bench models)

set(command_list "")
foreach(command IN LISTS commands)
  string(APPEND command_list "ECOSWEEP_COMMAND(${command})\n")
endforeach()
file(CONFIGURE OUTPUT command_list.inc CONTENT "${command_list}")

ecosweep_layer(cli ecosweep_analysis ecosweep_driver nlohmann_json::nlohmann_json)
target_link_libraries(ecosweep_cli PRIVATE CLI11::CLI11)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_source_files_properties(commands.cpp PROPERTIES INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR})
# Optimising CLI11 takes long and saves microseconds.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O0
                            COMPILE_DEFINITIONS ECOSWEEP_VERSION="${PROJECT_VERSION}")

# Where picture.cpp looks for the Python package.
file(RELATIVE_PATH installed_package /${ECOSWEEP_INSTALL_BINDIR} /${ECOSWEEP_INSTALL_PYTHONDIR}/ecosweep)
set_property(SOURCE output/picture.cpp PROPERTY COMPILE_DEFINITIONS ECOSWEEP_INSTALLED_PACKAGE="${installed_package}"
             ECOSWEEP_SOURCE_PACKAGE="${PROJECT_SOURCE_DIR}/tools/python/ecosweep")

get_target_property(sources ecosweep_cli SOURCES)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
set_target_properties(ecosweep_cli PROPERTIES SOURCES "${sources}")

add_executable(ecosweep main.cpp)
target_link_libraries(ecosweep PRIVATE ecosweep_cli)
