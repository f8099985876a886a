pkg_check_modules(HOST_EGL REQUIRED IMPORTED_TARGET egl)
pkg_check_modules(HOST_SDL REQUIRED IMPORTED_TARGET sdl2>=2.26)

set(generated
    ${GOLDPIPE_GENERATED_DIR}/host_decoder/gl/decoders.cpp
    ${GOLDPIPE_GENERATED_DIR}/host_decoder/gl/driver.cpp
)
set_source_files_properties(${generated} PROPERTIES GENERATED ON)

add_library(goldpipe_host STATIC
    ${generated}
    buffers/buffer_decoder.cpp
    buffers/colour_buffer.cpp
    buffers/gl_image.cpp
    buffers/rgb_transfer.cpp
    buffers/yuv.cpp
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
    gl/program_cache.cpp
    gl/query_sizes.cpp
    gl/reflection.cpp
    gl/resolve.cpp
    gl/vertex_arrays.cpp
    screen/compositor.cpp
    screen/screen.cpp
    screen/screen_decoder.cpp
    server/feeds.cpp
    server/process_setup.cpp
    server/renderer.cpp
    server/stream.cpp
)
add_dependencies(goldpipe_host goldpipe_generated)
target_link_libraries(goldpipe_host PUBLIC goldpipe_transport PkgConfig::HOST_EGL)

set_source_files_properties(buffers/rgb_transfer.cpp buffers/yuv.cpp PROPERTIES COMPILE_OPTIONS -O3)

add_executable(goldpipe-software-renderer server/software_main.cpp)
target_link_libraries(goldpipe-software-renderer PRIVATE goldpipe_host)

add_executable(goldpipe-renderer
    server/control.cpp
    server/main.cpp
    window/input.cpp
    window/painter.cpp
    window/window.cpp
)
target_link_libraries(goldpipe-renderer PRIVATE goldpipe_host PkgConfig::HOST_SDL)
set_target_properties(goldpipe-renderer goldpipe-software-renderer PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${GOLDPIPE_LIBEXEC_DIR})
