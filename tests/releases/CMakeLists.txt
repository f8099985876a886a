# A release's programs cannot load a sanitized driver.
if(GOLDPIPE_SANITIZE)
    return()
endif()

# The test builds this against each release. Here it meets the warnings and clang-tidy.
add_library(release_scenes OBJECT scenes.cpp)
target_link_libraries(release_scenes PRIVATE goldpipe_headers test_gl)

add_python_test(releases tests.releases
    --build ${PROJECT_BINARY_DIR} --cache ${PROJECT_BINARY_DIR}/releases)
set_tests_properties(releases PROPERTIES TIMEOUT 3600 LABELS releases COST 2000
    FAIL_REGULAR_EXPRESSION ${host_faults})
