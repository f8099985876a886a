add_executable(guest_tests command_test.cpp properties_test.cpp)
target_link_libraries(guest_tests PRIVATE test_service GTest::gmock_main)
add_dependencies(guest_tests goldpipe-guest)
gtest_discover_tests(guest_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 120)
