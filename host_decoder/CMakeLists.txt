pkg_check_modules(HOST_EGL REQUIRED IMPORTED_TARGET egl)

set(generated
    ${GOLDPIPE_GENERATED_DIR}/host_decoder/gl/decoders.cpp
    ${GOLDPIPE_GENERATED_DIR}/host_decoder/gl/driver.cpp
)
set_source_files_properties(${generated} PROPERTIES GENERATED ON)

add_library(goldpipe_host STATIC
    ${generated}
    egl/current.cpp
    egl/display.cpp
    egl/egl_decoder.cpp
    egl/surface.cpp
    egl/timeline.cpp
    gl/buffer_mapping.cpp
    gl/call.cpp
    gl/capabilities.cpp
    gl/client_draw.cpp
    gl/context.cpp
    gl/debug_output.cpp
    gl/name_table.cpp
    gl/objects.cpp
    gl/pixel_transfer.cpp
    gl/query_sizes.cpp
    gl/reflection.cpp
    gl/resolve.cpp
    gl/vertex_arrays.cpp
    server/renderer.cpp
    server/stream.cpp
)
add_dependencies(goldpipe_host goldpipe_generated)
target_link_libraries(goldpipe_host PUBLIC goldpipe_transport PkgConfig::HOST_EGL)

add_executable(goldpipe-renderer server/main.cpp)
target_link_libraries(goldpipe-renderer PRIVATE goldpipe_host)
set_target_properties(goldpipe-renderer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${GOLDPIPE_LIBEXEC_DIR})
