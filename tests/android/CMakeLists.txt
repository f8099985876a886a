pkg_check_modules(ANDROID_TEST_LIBRARIES REQUIRED IMPORTED_TARGET wayland-client)
find_package(rapidcheck REQUIRED)

add_library(test_buffers STATIC buffers.cpp)
target_link_libraries(test_buffers PUBLIC test_machine goldpipe_android goldpipe_hardware goldpipe_window)

add_library(test_wayland_client STATIC wayland_client.cpp)
target_link_libraries(test_wayland_client PUBLIC
    test_machine wayland_protocols PkgConfig::ANDROID_TEST_LIBRARIES)

add_executable(android_tests
    buffer_queue_test.cpp
    composer_test.cpp
    composition_test.cpp
    egl_test.cpp
    gralloc_test.cpp
    hardware_buffer_test.cpp
    main.cpp
    wayland_damage_test.cpp
    wayland_input_test.cpp
    wayland_shell_test.cpp
    wayland_test.cpp
)
target_link_libraries(android_tests PRIVATE
    test_buffers test_wayland_client goldpipe_composer GTest::gmock rapidcheck)

foreach(transport shm unix tcp)
    add_test(NAME android.${transport} COMMAND android_tests --gtest_brief=1 ${transport})
    set_tests_properties(android.${transport} PROPERTIES TIMEOUT 900 LABELS android
        FAIL_REGULAR_EXPRESSION ${host_faults})
endforeach()
