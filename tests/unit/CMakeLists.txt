find_package(rapidcheck REQUIRED)

add_executable(unit_tests connection_test.cpp host_test.cpp multiplexer_test.cpp sandbox_test.cpp quiet_thread_test.cpp
    sizes_test.cpp timeline_test.cpp wire_test.cpp)
target_link_libraries(unit_tests PRIVATE goldpipe_connection goldpipe_host goldpipe_sandbox GTest::gmock_main rapidcheck)
gtest_discover_tests(unit_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
