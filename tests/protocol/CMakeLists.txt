add_executable(protocol_tests
    bad_input_test.cpp desktop_test.cpp
    limits_test.cpp
    order_test.cpp
    raw_guest.cpp
    rewrite_test.cpp
    stage_test.cpp
)
target_compile_definitions(protocol_tests PRIVATE GOLDPIPE_PROGRAM="$<TARGET_FILE:goldpipe>")
target_link_libraries(protocol_tests PRIVATE test_process GTest::gmock_main)
gtest_discover_tests(protocol_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 120)
