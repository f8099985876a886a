add_library(goldpipe_doctor OBJECT comparison.cpp doctor.cpp)
target_link_libraries(goldpipe_doctor PUBLIC goldpipe_launcher)
target_compile_options(goldpipe_doctor PRIVATE -O0)
