# Outside programs, compared between the host's driver and the pipe. All need an X display.

add_python_test(conformance.runner unittest discover -t . -s tests/conformance/selftest)

# Debian's programs are not instrumented, so they cannot load a sanitized guest driver.
if(NOT GOLDPIPE_SANITIZE)
    add_python_test(conformance.piglit tests.conformance piglit --rerun all
        --goldpipe $<TARGET_FILE:goldpipe>
        --results ${CMAKE_CURRENT_BINARY_DIR}/results)
    add_python_test(conformance.glmark2 tests.conformance.glmark2_validation
        --goldpipe $<TARGET_FILE:goldpipe>)
    add_python_test(conformance.piglit-gl tests.conformance piglit-gl piglit-shaders --every 120
        --rerun all --timeout 30 --exclude "*pinned_memory*" --exclude "*external_objects*"
        --goldpipe $<TARGET_FILE:goldpipe> --results ${CMAKE_CURRENT_BINARY_DIR}/results)
    add_python_test(conformance.entry-points tests.entry_points --goldpipe $<TARGET_FILE:goldpipe>)
    add_python_test(conformance.programs tests.conformance.programs --goldpipe $<TARGET_FILE:goldpipe>)
    set_tests_properties(conformance.programs conformance.piglit conformance.piglit-gl
        conformance.entry-points conformance.glmark2
        PROPERTIES LABELS conformance RUN_SERIAL ON TIMEOUT 1200)
endif()
