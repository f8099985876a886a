pkg_check_modules(HOST_EGL REQUIRED IMPORTED_TARGET egl)
pkg_check_modules(HOST_DRM REQUIRED IMPORTED_TARGET libdrm)
find_library(HOST_YUV yuv REQUIRED)

set(generated
    ${GOLDPIPE_GENERATED_DIR}/host_decoder/gl/decoders.cpp
    ${GOLDPIPE_GENERATED_DIR}/host_decoder/gl/driver.cpp
)
set_source_files_properties(${generated} PROPERTIES GENERATED ON)

add_library(goldpipe_host STATIC
    ${generated}
    buffers/colour_buffer.cpp
    buffers/rgb_transfer.cpp
    buffers/yuv.cpp
    capture/journal.cpp
    decoders/buffer_decoder.cpp
    decoders/commands.cpp
    decoders/current.cpp
    decoders/egl_decoder.cpp
    decoders/feed_decoder.cpp
    decoders/order_decoder.cpp
    decoders/result_decoder.cpp
    decoders/screen_decoder.cpp
    decoders/stream.cpp
    egl/device_choice.cpp
    egl/display.cpp
    egl/dma_buf.cpp
    egl/egl_context.cpp
    egl/gpu_order.cpp
    egl/picture.cpp
    egl/surface.cpp
    egl/versions.cpp
    egl/withheld.cpp
    egl/workbench.cpp
    es1/arrays.cpp
    es1/draw_texture.cpp
    es1/fixed_point.cpp
    es1/stand_in.cpp
    es1/state.cpp
    es1/texture_formats.cpp
    gl/allocation.cpp
    gl/array_calls.cpp
    gl/binding_holds.cpp
    gl/buffer_copies.cpp
    gl/buffer_mapping.cpp
    gl/buffer_storage.cpp
    gl/call.cpp
    gl/capabilities.cpp
    gl/client_draw.cpp
    gl/context.cpp
    gl/debug_output.cpp
    gl/display_lists.cpp
    gl/framebuffer_reads.cpp
    gl/guards.cpp
    gl/highp_source.cpp
    gl/image_shapes.cpp
    gl/name_table.cpp
    gl/numbered_holds.cpp
    gl/objects.cpp
    gl/pixel_transfer.cpp
    gl/precision.cpp
    gl/program_cache.cpp
    gl/program_holds.cpp
    gl/query_sizes.cpp
    gl/reflection.cpp
    gl/regions.cpp
    gl/render_mode.cpp
    gl/resolve.cpp
    gl/srgb_framebuffer.cpp
    gl/subject.cpp
    gl/texture_holds.cpp
    gl/vertex_arrays.cpp
    limits/transit.cpp
    memory/ledger.cpp
    memory/store.cpp
    programs/process_setup.cpp
    replay/replayer.cpp
    screen/compositor.cpp
    screen/screen.cpp
    server/renderer.cpp
    state/timelines.cpp
)
add_dependencies(goldpipe_host goldpipe_generated)
target_link_libraries(goldpipe_host PUBLIC goldpipe_transport PkgConfig::HOST_EGL ${HOST_YUV})
target_include_directories(goldpipe_host SYSTEM PRIVATE ${HOST_DRM_INCLUDE_DIRS})

# For 32 bits, GCC 12 takes an empty std::optional's contents to be read.
set_source_files_properties(gl/allocation.cpp PROPERTIES COMPILE_OPTIONS -Wno-maybe-uninitialized)

goldpipe_program(guest goldpipe-software-renderer programs/software_main.cpp window/kms_viewer.cpp)
target_link_libraries(goldpipe-software-renderer PRIVATE goldpipe_host PkgConfig::HOST_DRM)

if(GOLDPIPE_GUEST_ONLY)
    return()
endif()

pkg_check_modules(HOST_SDL REQUIRED IMPORTED_TARGET sdl2>=2.26)
pkg_check_modules(HOST_SECCOMP REQUIRED IMPORTED_TARGET libseccomp)
pkg_check_modules(HOST_VIRGL REQUIRED IMPORTED_TARGET virglrenderer)

add_library(goldpipe_virtio STATIC
    virtio/edid.cpp
    virtio/gpu.cpp
    virtio/guest_memory.cpp
    virtio/heritage.cpp
    virtio/input_reports.cpp
    virtio/resources.cpp
    virtio/rings.cpp
    virtio/scanout.cpp
    virtio/vhost_user.cpp
    virtio/virgl.cpp
    virtio/virtqueue.cpp
    virtio/vmm_messages.cpp
)
target_link_libraries(goldpipe_virtio PUBLIC goldpipe_host PRIVATE PkgConfig::HOST_VIRGL)

add_library(goldpipe_sandbox STATIC sandbox/files.cpp sandbox/refusals.cpp sandbox/system_calls.cpp)
target_link_libraries(goldpipe_sandbox PUBLIC goldpipe_transport PRIVATE PkgConfig::HOST_SECCOMP)

goldpipe_program(host goldpipe-renderer
    programs/control.cpp
    programs/main.cpp
    window/clipboard.cpp
    window/copying_painter.cpp
    window/cursor.cpp
    window/desktop_scale.cpp
    window/direct_painter.cpp
    window/input.cpp
    window/painter.cpp
    window/window.cpp
)
target_link_libraries(goldpipe-renderer PRIVATE goldpipe_sandbox goldpipe_virtio PkgConfig::HOST_SDL)
