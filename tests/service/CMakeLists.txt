add_library(test_service STATIC service_fixture.cpp)
target_link_libraries(test_service PUBLIC test_launcher)
add_dependencies(test_service goldpipe-service)

add_executable(service_tests
    access_test.cpp
    control_test.cpp
    recovery_test.cpp
    service_test.cpp
)
# ThreadSanitizer makes a renderer so slow that dozens of them cannot finish in time.
if(NOT GOLDPIPE_SANITIZE STREQUAL "thread")
    target_sources(service_tests PRIVATE endurance_test.cpp)
endif()
target_compile_definitions(service_tests PRIVATE
    PYTHON_CLIENT="${CMAKE_CURRENT_SOURCE_DIR}/client.py"
    CONTROL_PROTO="${PROJECT_SOURCE_DIR}/launcher/service/control.proto")
target_link_libraries(service_tests PRIVATE test_service GTest::gmock_main)
gtest_discover_tests(service_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300 LABELS service)
