pkg_check_modules(LOOPBACK_X11 REQUIRED IMPORTED_TARGET glx x11 x11-xcb)

add_executable(loopback_tests
    buffers_test.cpp
    comparison.cpp
    desktop_test.cpp
    display_lists_test.cpp
    egl_device_test.cpp
    egl_test.cpp
    es1_test.cpp
    es32_test.cpp
    glx_test.cpp
    main.cpp
    persistent_test.cpp
    pixels_test.cpp
    precision_test.cpp
    programs_test.cpp
    queries_test.cpp
    random_calls_test.cpp
    results_test.cpp
    threads_test.cpp
    vertex_arrays_test.cpp
    x11_test.cpp
)
target_link_libraries(loopback_tests PRIVATE test_gl test_process GTest::gmock PkgConfig::LOOPBACK_X11)
add_guest_tests(loopback loopback_tests 2)
