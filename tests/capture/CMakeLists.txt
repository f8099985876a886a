add_executable(mapped_painter mapped_painter.cpp)
target_link_libraries(mapped_painter PRIVATE test_gl goldpipe_composer)

add_executable(capture_tests capture_test.cpp trace_test.cpp)
target_compile_definitions(capture_tests PRIVATE KEPT_CAPTURES="${PROJECT_SOURCE_DIR}/tests/releases"
    MAPPED_PAINTER="$<TARGET_FILE:mapped_painter>")
add_dependencies(capture_tests mapped_painter)
target_link_libraries(capture_tests PRIVATE test_launcher GTest::gmock_main)
gtest_discover_tests(capture_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300 LABELS capture)
