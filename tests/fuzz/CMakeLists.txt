# With the fuzz preset each target is a libFuzzer program. With any other it replays its corpus.
add_library(fuzz_support OBJECT)
if(GOLDPIPE_FUZZ)
    add_compile_options(-O1)
    add_link_options(-fsanitize=fuzzer)
    target_sources(fuzz_support PRIVATE ${PROJECT_SOURCE_DIR}/tests/sanitizers/keep_libraries_loaded.cpp)
else()
    target_sources(fuzz_support PRIVATE replay_main.cpp)
    add_executable(capture_to_seeds capture_to_seeds.cpp)
    target_link_libraries(capture_to_seeds PRIVATE goldpipe_capture)
endif()

set(null_calls ${GOLDPIPE_GENERATED_DIR}/tests/fuzz/null_driver/calls.cpp)
add_custom_command(OUTPUT ${null_calls} COMMAND Python3::Interpreter -B -m tests.fuzz.null_driver ${null_calls}
    DEPENDS null_driver/__main__.py null_driver/own_calls.h ${PROJECT_SOURCE_DIR}/transport/api/opcodes.txt
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM)
add_library(null_driver OBJECT
    ${null_calls}
    null_driver/array_calls.cpp
    null_driver/buffer_calls.cpp
    null_driver/context_calls.cpp
    null_driver/egl.cpp
    null_driver/touches.cpp
)
target_link_libraries(null_driver PUBLIC goldpipe_host)
target_compile_definitions(null_driver INTERFACE GOLDPIPE_NULL_DRIVER)

# add_fuzz_target(NAME LIBRARY...). One whose name ends in "_driver" has the source and the corpus of
# the target without that.
function(add_fuzz_target name)
    string(REGEX REPLACE "_driver$" "" stem ${name})
    add_executable(fuzz_${name} ${stem}.cpp)
    target_link_libraries(fuzz_${name} PRIVATE fuzz_support ${ARGN})
    if(GOLDPIPE_SANITIZE AND NOT GOLDPIPE_FUZZ)
        target_sources(fuzz_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests/sanitizers/keep_libraries_loaded.cpp)
    endif()
    add_test(NAME fuzz.${name} COMMAND fuzz_${name} ${CMAKE_CURRENT_SOURCE_DIR}/corpus/${stem})
    set_tests_properties(fuzz.${name} PROPERTIES TIMEOUT 300)
endfunction()
add_fuzz_target(handshake goldpipe_transport)
add_fuzz_target(ring goldpipe_transport)
add_fuzz_target(multiplexer goldpipe_transport)
add_fuzz_target(properties goldpipe_transport)
add_fuzz_target(virtio goldpipe_virtio null_driver)
add_fuzz_target(vhost_user goldpipe_virtio null_driver)
add_fuzz_target(gles null_driver)
add_fuzz_target(egl null_driver)
add_fuzz_target(egl_driver goldpipe_host)
add_fuzz_target(capture goldpipe_capture)

# It has the composer's objects, and runs the composer's `main` on a thread.
pkg_check_modules(FUZZ_WAYLAND REQUIRED IMPORTED_TARGET wayland-client 
    pixman-1 wayland-server xcb xcb-composite xcb-xfixes xkbcommon)
add_fuzz_target(composer null_driver goldpipe_android wayland_protocols PkgConfig::FUZZ_WAYLAND)
set(composers_main ${PROJECT_SOURCE_DIR}/composer/program/main.cpp)
target_sources(fuzz_composer PRIVATE
    ${composers_main} $<FILTER:$<TARGET_OBJECTS:goldpipe-composer>,EXCLUDE,/program/main>)
set_source_files_properties(${composers_main} PROPERTIES COMPILE_DEFINITIONS main=composer_main)
add_dependencies(fuzz_composer goldpipe-composer gralloc.goldfish hwcomposer.goldfish)

if(GOLDPIPE_FUZZ)
    # Neither's own branches are worth finding, and counting them takes time.
    add_library(message_mutator OBJECT message_mutator.cpp)
    target_link_libraries(message_mutator PUBLIC goldpipe_capture)
    target_compile_options(message_mutator PRIVATE -fno-sanitize=all -O2)
    target_compile_options(null_driver PRIVATE -fno-sanitize=fuzzer-no-link)
    foreach(target fuzz_gles fuzz_egl fuzz_egl_driver)
        target_link_libraries(${target} PRIVATE message_mutator)
    endforeach()
endif()
