pkg_check_modules(DESKTOP_TEST_X11 REQUIRED IMPORTED_TARGET glx x11 xfixes)
pkg_check_modules(DESKTOP_TEST_SDL REQUIRED IMPORTED_TARGET sdl2)

# The test is itself the X11 program.
add_executable(x11_tests x11_frames_test.cpp x11_main.cpp x11_selection_test.cpp x11_windows_test.cpp)
target_link_libraries(x11_tests PRIVATE test_wayland_client PkgConfig::DESKTOP_TEST_X11 GTest::gmock)
add_test(NAME desktop.x11 COMMAND x11_tests --gtest_brief=1)
set_tests_properties(desktop.x11 PROPERTIES TIMEOUT 300 FAIL_REGULAR_EXPRESSION ${host_faults})

add_executable(mouse_look mouse_look.cpp)
target_link_libraries(mouse_look PRIVATE PkgConfig::DESKTOP_TEST_SDL)

# These run the goldpipe command, as a user would.
add_executable(desktop_tests
    ../protocol/raw_guest.cpp
    bad_messages_test.cpp
    display_options_test.cpp
    host_window_test.cpp
    x11_programs_test.cpp
)
target_compile_definitions(desktop_tests PRIVATE MOUSE_LOOK="$<TARGET_FILE:mouse_look>"
    GTK_PROGRAM="${CMAKE_CURRENT_SOURCE_DIR}/gtk_program.py")
target_link_libraries(desktop_tests PRIVATE
    test_launcher test_wayland_client PkgConfig::DESKTOP_TEST_X11 GTest::gmock_main)
add_dependencies(desktop_tests mouse_look)
gtest_discover_tests(desktop_tests TEST_PREFIX desktop. DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 180)

add_executable(desktop_costs desktop_costs.cpp)
target_link_libraries(desktop_costs PRIVATE test_wayland_client PkgConfig::DESKTOP_TEST_X11)
