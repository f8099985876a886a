pkg_check_modules(VNC_CLIENT REQUIRED IMPORTED_TARGET libvncclient)
pkg_check_modules(SWAPPER_LIBRARIES REQUIRED IMPORTED_TARGET wayland-client wayland-egl x11 xcb)

add_executable(blunderer blunderer.cpp)
target_link_libraries(blunderer PRIVATE test_gl)

add_executable(swapper swapper.cpp ../life/windows.cpp)
target_link_libraries(swapper PRIVATE test_gl GTest::gtest goldpipe_composer goldpipe_hardware
    goldpipe_window xdg-shell_protocol PkgConfig::SWAPPER_LIBRARIES)

add_executable(scripting_tests
    driving_test.cpp
    evidence_test.cpp
    video_test.cpp
    vnc_test.cpp
)
add_dependencies(scripting_tests blunderer swapper)
target_compile_definitions(scripting_tests PRIVATE
    BLUNDERER="$<TARGET_FILE:blunderer>"
    SWAPPER="$<TARGET_FILE:swapper>"
    GTK_PROGRAM="${CMAKE_CURRENT_SOURCE_DIR}/button.py"
    CI_PAGE="${PROJECT_SOURCE_DIR}/docs/ci.md")
target_link_libraries(scripting_tests PRIVATE test_service GTest::gmock_main PkgConfig::VNC_CLIENT)
gtest_discover_tests(scripting_tests TEST_FILTER -*InAVm*
    DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300 LABELS scripting)
# A sanitizer's shadow memory does not fit into an emulated guest.
if(NOT GOLDPIPE_SANITIZE)
    gtest_discover_tests(scripting_tests TEST_FILTER *InAVm*
        DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600 LABELS vm)
endif()
