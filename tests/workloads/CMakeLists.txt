find_package(nlohmann_json REQUIRED)

add_executable(workload desktop_workloads.cpp main.cpp questions.cpp scene.cpp workloads.cpp)
target_compile_options(workload PRIVATE -O2)
target_link_libraries(workload PRIVATE test_gl)

add_executable(round_trip_tests round_trips_test.cpp)
target_compile_definitions(round_trip_tests PRIVATE
    GOLDPIPE_PROGRAM="$<TARGET_FILE:goldpipe>" WORKLOAD_PROGRAM="$<TARGET_FILE:workload>")
target_link_libraries(round_trip_tests PRIVATE test_process GTest::gtest_main nlohmann_json::nlohmann_json)
gtest_discover_tests(round_trip_tests DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES TIMEOUT 600)

add_library(frame_clock MODULE frame_clock.cpp)

add_executable(composition composition.cpp)
target_link_libraries(composition PRIVATE test_gl goldpipe_android goldpipe_composer goldpipe_window)
