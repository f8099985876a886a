pkg_check_modules(LIFE_LIBRARIES REQUIRED IMPORTED_TARGET
    libpng libseccomp wayland-client wayland-egl x11 xcb)

add_executable(life_tests
    ../loopback/comparison.cpp
    descriptors_test.cpp
    main.cpp
    one_cpu_test.cpp
    rights_test.cpp
    script.cpp
    script_test.cpp
    thread_ends_test.cpp
    waits_test.cpp
    windows.cpp
    windows_test.cpp
)
set_source_files_properties(descriptors_test.cpp main.cpp one_cpu_test.cpp PROPERTIES
    COMPILE_DEFINITIONS GOLDPIPE_COMMAND="${GOLDPIPE_BIN_DIR}/goldpipe")
target_link_libraries(life_tests PRIVATE
    test_gl test_process goldpipe_hardware goldpipe_window xdg-shell_protocol
    PkgConfig::LIFE_LIBRARIES)

# The unix pipe is the TCP pipe on another kind of socket, so it runs only the cases that reach the
# way in which a process connects.
set(filter_shm *)
set(filter_tcp *)
set(filter_unix Rights*/Headless*:Descriptors/*)
foreach(transport shm unix tcp)
    add_test(NAME life.${transport} COMMAND goldpipe run --headless --transport ${transport} --
        $<TARGET_FILE:life_tests> --gtest_filter=${filter_${transport}})
    set_tests_properties(life.${transport} PROPERTIES TIMEOUT 1800 LABELS life
        FAIL_REGULAR_EXPRESSION ${host_faults})
endforeach()

# A sanitizer's shadow memory does not fit into an emulated guest.
if(NOT GOLDPIPE_SANITIZE)
    add_test(NAME vm.life.virtio-gpu COMMAND goldpipe run --vm --headless --transport virtio-gpu --
        $<TARGET_FILE:life_tests> --patience=180 --gtest_filter=Rights*/Headless*:Fences*)
    set_tests_properties(vm.life.virtio-gpu PROPERTIES TIMEOUT 1800 LABELS vm COST 1000
        FAIL_REGULAR_EXPRESSION ${host_faults})
endif()
