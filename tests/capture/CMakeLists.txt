foreach(painter mapped_painter mediump_painter)
    add_executable(${painter} ${painter}.cpp)
    target_link_libraries(${painter} PRIVATE test_gl goldpipe_composer)
endforeach()

add_executable(capture_tests capture_test.cpp trace_test.cpp)
target_compile_definitions(capture_tests PRIVATE KEPT_CAPTURES="${PROJECT_SOURCE_DIR}/tests/releases"
    MAPPED_PAINTER="$<TARGET_FILE:mapped_painter>"
    MEDIUMP_PAINTER="$<TARGET_FILE:mediump_painter>")
add_dependencies(capture_tests mapped_painter mediump_painter)
target_link_libraries(capture_tests PRIVATE test_launcher GTest::gmock_main)
gtest_discover_tests(capture_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300 LABELS capture)
