add_executable(lifecycle_tests guest_process_test.cpp)
target_compile_definitions(lifecycle_tests PRIVATE
    DRIVER_LIBRARY="$<TARGET_FILE:GLES_emulation>" WORKLOAD_PROGRAM="$<TARGET_FILE:workload>")
target_link_libraries(lifecycle_tests PRIVATE test_gl test_process GTest::gmock_main ${CMAKE_DL_LIBS})
add_guest_tests(lifecycle lifecycle_tests 1)
