find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)

ecosweep_layer(text ${UTF8PROC_LIBRARY})
target_include_directories(ecosweep_text SYSTEM PUBLIC ${UTF8PROC_INCLUDE_DIR})
