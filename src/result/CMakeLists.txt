ecosweep_layer(result)
# The public library compiles this file too, so it must stay an object of its own.
set_source_files_properties(outcome.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
