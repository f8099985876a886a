# Neither the pretend GPU nor a DRM shim can be preloaded in front of a sanitizer.
if(GOLDPIPE_SANITIZE)
    return()
endif()

add_library(pretend_gpu MODULE pretend_device.cpp pretend_queues.cpp)
target_compile_definitions(pretend_gpu PRIVATE GL_GLEXT_PROTOTYPES EGL_EGLEXT_PROTOTYPES)

add_executable(gpu_order_tests order_test.cpp)
target_link_libraries(gpu_order_tests PRIVATE test_buffers goldpipe_composer)
add_executable(gpu_tests faults_test.cpp window_test.cpp)
target_link_libraries(gpu_tests PRIVATE test_launcher GTest::gmock_main)
foreach(target gpu_order_tests gpu_tests)
    target_compile_definitions(${target} PRIVATE PRETEND_GPU="$<TARGET_FILE:pretend_gpu>")
    add_dependencies(${target} pretend_gpu)
endforeach()

# add_driver_test(NAME COMMAND...)
function(add_driver_test name)
    add_test(NAME drivers.${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(drivers.${name} PROPERTIES TIMEOUT 600 LABELS drivers
        FAIL_REGULAR_EXPRESSION "${host_faults}|goldpipe: the sandbox")
endfunction()

set(on_driver ${PROJECT_SOURCE_DIR}/scripts/on-driver)
set(loopback $<TARGET_FILE:goldpipe> run --gpu host -- $<TARGET_FILE:loopback_tests>)
set(preload env LD_PRELOAD=$<TARGET_FILE:pretend_gpu>)

add_driver_test(pretend.order gpu_order_tests)
add_driver_test(pretend.faults gpu_tests --gtest_filter=-Each/*)
add_driver_test(pretend.window ${on_driver} llvmpipe $<TARGET_FILE:gpu_tests> --gtest_filter=Each/*)
# A killed client's fences signal at once, so its last frame may rightly race with the composer.
add_driver_test(pretend.android ${preload} GOLDPIPE_PRETEND_GPU=plain GOLDPIPE_TEST_DRIVER=pretend
    $<TARGET_FILE:android_tests> --gtest_filter=-*WhenClientsAreKilled)
# The host's own ES 1.1 is then the reference for the compatibility context that stands in.
add_driver_test(pretend.es1 ${preload} GOLDPIPE_PRETEND_GPU=lacks_es1 ${loopback}
    --gtest_filter=Es1*:Glx*:X11*)

# The driver itself says which of its options the renderer has set.
add_driver_test(radeonsi.keeps_no_cpu_copy ${on_driver} radeonsi env MESA_DEBUG=1
    $<TARGET_FILE:goldpipe> run --gpu host --headless -- $<TARGET_FILE:workload> mapping 1)
set_tests_properties(drivers.radeonsi.keeps_no_cpu_copy PROPERTIES
    PASS_REGULAR_EXPRESSION "radeonsi_tc_max_cpu_storage_size overridden")

foreach(driver llvmpipe zink radeonsi radeonsi-threaded nouveau)
    set(judged ${on_driver} ${driver} ${Python3_EXECUTABLE} -m tests.drivers)
    add_driver_test(${driver}.loopback
        ${judged} --goldpipe $<TARGET_FILE:goldpipe> $<TARGET_FILE:loopback_tests>)
    add_driver_test(${driver}.android ${judged} $<TARGET_FILE:android_tests>)
endforeach()
