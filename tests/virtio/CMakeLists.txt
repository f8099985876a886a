add_executable(virtio_tests device_test.cpp fake_vm.cpp)
target_link_libraries(virtio_tests PRIVATE goldpipe_virtio GTest::gmock_main)
gtest_discover_tests(virtio_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 120)
