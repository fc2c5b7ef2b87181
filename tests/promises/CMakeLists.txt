# What every later release must keep working. Add to these files, and never change what they already say.
add_executable(promises_whole_api whole_api.cpp)
target_link_libraries(promises_whole_api PRIVATE ecosweep::ecosweep)
add_test(NAME Promises.WholeApiAndEveryKey
         COMMAND promises_whole_api ${CMAKE_CURRENT_SOURCE_DIR} ${CMAKE_CURRENT_BINARY_DIR}/results)
