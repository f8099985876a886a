# Tests gain little from the optimiser, and it doubles the time that they take to build.
add_compile_options(-O0 -Wno-sign-compare)

find_package(GTest REQUIRED)
include(GoogleTest)

# An exit status is a guest's alone, so the faults of the renderer and the composer are found in the log.
set(host_faults "goldpipe: the renderer|goldpipe: the composer|Sanitizer|runtime error")


# add_python_test(NAME MODULE [ARG...])
function(add_python_test name)
    add_test(NAME ${name} COMMAND Python3::Interpreter -B -m ${ARGN}
        WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES TIMEOUT 300)
endfunction()

# Runs a GoogleTest program as a guest on every pipe, in `shards` parts.
function(add_guest_tests name target shards)
    math(EXPR last "${shards} - 1")
    foreach(transport shm unix tcp)
        foreach(shard RANGE ${last})
            set(test ${name}.${transport}.${shard})
            add_test(NAME ${test} COMMAND goldpipe run --transport ${transport} --
                $<TARGET_FILE:${target}> --gtest_brief=1)
            set_tests_properties(${test} PROPERTIES TIMEOUT 900 LABELS ${name}
                FAIL_REGULAR_EXPRESSION ${host_faults}
                ENVIRONMENT "GTEST_TOTAL_SHARDS=${shards};GTEST_SHARD_INDEX=${shard}")
        endforeach()
    endforeach()
endfunction()

add_subdirectory(support)
add_subdirectory(unit)
add_subdirectory(launcher)
add_subdirectory(protocol)
add_subdirectory(loopback)
add_subdirectory(android)
add_subdirectory(desktop)
add_subdirectory(drivers)
add_subdirectory(loader)
add_subdirectory(workloads)
add_subdirectory(lifecycle)
add_subdirectory(life)
add_subdirectory(virtio)
add_subdirectory(service)
add_subdirectory(scripting)
add_subdirectory(guest)
add_subdirectory(capture)
add_subdirectory(limits)
add_subdirectory(vm)
add_subdirectory(package)
add_subdirectory(releases)
add_subdirectory(fuzz)
add_subdirectory(conformance)
add_subdirectory(sanitizers)

add_python_test(generator unittest discover -t . -s tests/generator)
add_python_test(lint unittest discover -t . -s tests/lint)
add_python_test(benchmark.arithmetic unittest tests.benchmark.test_arithmetic)
