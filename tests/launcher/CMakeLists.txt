pkg_check_modules(LAUNCHER_TEST_LIBRARIES REQUIRED IMPORTED_TARGET libpng x11)
find_package(nlohmann_json REQUIRED)

add_library(test_launcher STATIC launcher_fixture.cpp)
target_compile_definitions(test_launcher PUBLIC
    GOLDPIPE_PROGRAM="$<TARGET_FILE:goldpipe>" PAINTER="$<TARGET_FILE:painter>")
target_link_libraries(test_launcher PUBLIC test_process GTest::gmock
    nlohmann_json::nlohmann_json PkgConfig::LAUNCHER_TEST_LIBRARIES)
add_dependencies(test_launcher goldpipe painter)

add_executable(launcher_tests
    cleanup_test.cpp
    command_line_test.cpp
    demo_test.cpp
    run_test.cpp
    signals_test.cpp
    stats_test.cpp
    window_test.cpp
)

target_link_libraries(launcher_tests PRIVATE test_launcher GTest::gmock_main)

gtest_discover_tests(launcher_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 180)
