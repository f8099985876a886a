pkg_check_modules(LIMITS_LIBRARIES REQUIRED IMPORTED_TARGET wayland-client wayland-egl x11 xcb)

add_executable(limits_tests
    ../life/windows.cpp
    backstop_test.cpp
    guest_fixture.cpp
    held_memory_test.cpp
    outputs_test.cpp
    random_objects_test.cpp
    shortage_test.cpp
)
target_link_libraries(limits_tests PRIVATE
    test_service test_gl goldpipe_capture goldpipe_launcher goldpipe_hardware goldpipe_window xdg-shell_protocol
    PkgConfig::LIMITS_LIBRARIES GTest::gmock_main)
# A process can be the guest of only one renderer, so each case needs its own.
gtest_discover_tests(limits_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES
    PROPERTIES TIMEOUT 600 LABELS limits)
