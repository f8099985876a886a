# Outside programs, compared between the host's driver and the pipe. All need an X display.

find_program(GOLDPIPE_PYTHON python3 HINTS /usr/bin REQUIRED)

function(add_python_test name)
    add_test(NAME ${name} COMMAND ${GOLDPIPE_PYTHON} -B -m ${ARGN}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

add_python_test(conformance.runner unittest discover -t . -s tests/conformance/selftest)
add_python_test(benchmark.arithmetic unittest tests.benchmark.test_arithmetic)
set_tests_properties(conformance.runner benchmark.arithmetic PROPERTIES TIMEOUT 300)

# Debian's programs are not instrumented, so they cannot load a sanitized guest driver.
if(NOT GOLDPIPE_SANITIZE)
    add_python_test(conformance.piglit tests.conformance piglit --rerun all
                    --goldpipe $<TARGET_FILE:goldpipe>
                    --results ${CMAKE_CURRENT_BINARY_DIR}/results)
    add_python_test(conformance.glmark2 tests.conformance.glmark2_validation
                    --goldpipe $<TARGET_FILE:goldpipe>)
    set_tests_properties(conformance.piglit conformance.glmark2
                         PROPERTIES LABELS conformance RUN_SERIAL ON TIMEOUT 1200)
endif()
