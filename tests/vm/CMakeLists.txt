# A sanitizer's shadow memory does not fit into an emulated guest.
if(GOLDPIPE_SANITIZE)
    return()
endif()

add_executable(counter counter.cpp)

add_executable(vm_tests vm_test.cpp whole_guest_test.cpp)
add_dependencies(vm_tests counter)
target_compile_definitions(vm_tests PRIVATE
    COUNTER="$<TARGET_FILE:counter>"
    WORKLOAD="$<TARGET_FILE:workload>")
target_link_libraries(vm_tests PRIVATE test_service GTest::gmock_main)
gtest_discover_tests(vm_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600 LABELS vm)

pkg_check_modules(GBM_TEST_LIBRARIES REQUIRED IMPORTED_TARGET gbm libdrm)
add_executable(gbm_tests gbm_test.cpp)
target_link_libraries(gbm_tests PRIVATE test_gl goldpipe_transport PkgConfig::GBM_TEST_LIBRARIES GTest::gmock_main)
add_test(NAME vm.gbm COMMAND goldpipe run --vm --kms --headless --display 400x300 --
    $<TARGET_FILE:gbm_tests>)
set_tests_properties(vm.gbm PROPERTIES TIMEOUT 600 LABELS vm FAIL_REGULAR_EXPRESSION ${host_faults})

function(add_vm_test name transport filter)
    add_test(NAME vm.${name} COMMAND goldpipe run --vm --transport ${transport} --
        $<TARGET_FILE:loopback_tests> --gtest_filter=${filter})
    set_tests_properties(vm.${name} PROPERTIES TIMEOUT 1800 LABELS vm COST 1000
        FAIL_REGULAR_EXPRESSION ${host_faults})
endfunction()
# The guest's own llvmpipe is what they are compared with, and takes minutes over each random seed.
add_vm_test(loopback.virtio-gpu virtio-gpu -RandomCalls/*)
add_vm_test(random-calls.virtio-gpu virtio-gpu RandomCalls/*/0)
add_vm_test(loopback.virtio-serial virtio-serial Buffers.*:Egl.*:Threads.*:BufferStorage.*)
