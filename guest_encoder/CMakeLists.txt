# The window libraries are opened on demand, so only their headers are needed here.
pkg_check_modules(GUEST_HEADERS REQUIRED libglvnd egl glesv2 glesv1_cm xcb xcb-shm)

# A library that is loaded into other people's programs. It exports only its API, and its calls to
# itself stay inside it even where libglvnd has the same names. It is never unloaded, because
# thread and fork handlers lead into it.
function(goldpipe_guest_library name)
    add_library(${name} SHARED ${ARGN})
    set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
    target_include_directories(${name} SYSTEM PRIVATE ${GUEST_HEADERS_INCLUDE_DIRS})
    target_link_libraries(${name} PRIVATE goldpipe_transport ${CMAKE_DL_LIBS})
    target_link_options(${name} PRIVATE
        "LINKER:--version-script=${exports}" LINKER:-Bsymbolic LINKER:-z,nodelete LINKER:-z,defs)
    set_target_properties(${name} PROPERTIES
        LIBRARY_OUTPUT_DIRECTORY ${GOLDPIPE_GUEST_DIR} LINK_DEPENDS ${exports})
    add_dependencies(${name} goldpipe_generated)
endfunction()

set(generated ${GOLDPIPE_GENERATED_DIR}/guest_encoder/gl/calls.cpp)
set_source_files_properties(${generated} PROPERTIES GENERATED ON)

goldpipe_guest_library(GLES_emulation
    ${generated}
    egl/config.cpp
    egl/context_calls.cpp
    egl/display.cpp
    egl/display_calls.cpp
    egl/driver.cpp
    egl/egl_context.cpp
    egl/entry.cpp
    egl/host_object.cpp
    egl/image_calls.cpp
    egl/pixmap_surface.cpp
    egl/presenter.cpp
    egl/proc_address.cpp
    egl/surface.cpp
    egl/surface_calls.cpp
    egl/sync_calls.cpp
    egl/thread_state.cpp
    egl/window_surface.cpp
    gl/bindings.cpp
    gl/buffer_mapping.cpp
    gl/buffers.cpp
    gl/client_arrays.cpp
    gl/context.cpp
    gl/debug_output.cpp
    gl/draws.cpp
    gl/errors.cpp
    gl/object_names.cpp
    gl/pixel_transfer.cpp
    gl/program_queries.cpp
    gl/programs.cpp
    gl/reflection.cpp
    gl/render_state.cpp
    gl/state_mirror.cpp
    gl/state_queries.cpp
    gl/synchronisation.cpp
    gl/uniform_proof.cpp
    gl/vertex_arrays.cpp
    link/reply.cpp
    link/stream.cpp
    link/stream_pool.cpp
    x11/image_format.cpp
    x11/x11_system.cpp
    x11/x11_drawable.cpp
    x11/xcb_library.cpp
)

goldpipe_guest_library(EGL_goldpipe loader/glvnd_dispatch.cpp loader/glvnd_vendor.cpp)
set_target_properties(EGL_goldpipe PROPERTIES SOVERSION 0)
configure_file(loader/goldpipe_egl.json ${GOLDPIPE_GUEST_DIR}/goldpipe_egl.json COPYONLY)
