cmake_minimum_required(VERSION 3.25)
project(ecosweep_example LANGUAGES CXX)

if(NOT TARGET ecosweep::ecosweep)
  find_package(ecosweep 0.1 REQUIRED)
endif()
add_executable(harvest harvest.cpp)
target_link_libraries(harvest PRIVATE ecosweep::ecosweep)
