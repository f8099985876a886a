pkg_check_modules(LAUNCHER_TEST_LIBRARIES REQUIRED IMPORTED_TARGET libpng x11)
find_package(nlohmann_json REQUIRED)

add_executable(launcher_tests
    cleanup_test.cpp
    command_line_test.cpp
    demo_test.cpp
    launcher_fixture.cpp
    run_test.cpp
    signals_test.cpp
    stats_test.cpp
)
target_compile_definitions(launcher_tests PRIVATE GOLDPIPE_PROGRAM="$<TARGET_FILE:goldpipe>")
target_link_libraries(launcher_tests PRIVATE
    test_process
    GTest::gmock_main
    nlohmann_json::nlohmann_json
    PkgConfig::LAUNCHER_TEST_LIBRARIES
)
add_dependencies(launcher_tests goldpipe)
gtest_discover_tests(launcher_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 180)
