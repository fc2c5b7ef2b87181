# Names all missing Debian packages at once. find_package stops at the first, and does not know its name.
function(ecosweep_check_packages)
  find_program(DPKG_QUERY dpkg-query)
  if(NOT DPKG_QUERY)
    return()
  endif()
  file(STRINGS ${CMAKE_CURRENT_SOURCE_DIR}/tools/packages.txt packages REGEX "^build ")
  list(TRANSFORM packages REPLACE "^build " "")
  list(REMOVE_ITEM packages cmake ninja-build)  # CMake is running, so there is a way to build.
  set(missing "")
  foreach(package IN LISTS packages)
    execute_process(COMMAND ${DPKG_QUERY} -Wf "\${db:Status-Status}" ${package} OUTPUT_VARIABLE status ERROR_QUIET)
    if(NOT status MATCHES "^installed")
      string(APPEND missing " ${package}")
    endif()
  endforeach()
  set(advice "Building ecosweep needs packages that are not installed. As root, run:\n apt-get install${missing}\n")
  if(missing AND ECOSWEEP_REQUIRE_PACKAGES)
    message(FATAL_ERROR "${advice}"
                        "If you have these libraries from elsewhere, give pip "
                        "--config-settings=cmake.define.ECOSWEEP_REQUIRE_PACKAGES=OFF.")
  elseif(missing)
    message(WARNING "${advice}")
  endif()
endfunction()

ecosweep_check_packages()
