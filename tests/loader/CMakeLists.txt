find_package(nlohmann_json REQUIRED)

add_library(named_driver MODULE named_driver.cpp)
add_executable(driver_probe probe.cpp)
target_link_libraries(driver_probe PRIVATE test_gl)
add_executable(reloader reloader.cpp)

add_executable(loader_tests
    cache_test.cpp
    choice_test.cpp
    fallback_test.cpp
    ${PROJECT_SOURCE_DIR}/guest_encoder/loader/blob_store.cpp
)
target_compile_definitions(loader_tests PRIVATE
    NAMED_DRIVER="$<TARGET_FILE:named_driver>" PROBE="$<TARGET_FILE:driver_probe>"
    RELOADER="$<TARGET_FILE:reloader>")
target_link_libraries(loader_tests PRIVATE test_launcher GTest::gmock_main nlohmann_json::nlohmann_json)
add_dependencies(loader_tests named_driver driver_probe reloader)
gtest_discover_tests(loader_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 180)
