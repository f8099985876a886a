# The window libraries are opened on demand, so only their headers are needed here.
pkg_check_modules(GUEST_HEADERS REQUIRED libglvnd egl glesv2 glesv1_cm glx x11 xcb xcb-shm)

include_directories(SYSTEM ${GUEST_HEADERS_INCLUDE_DIRS})

set(generated ${GOLDPIPE_GENERATED_DIR}/guest_encoder/gl/calls.cpp)
set_source_files_properties(${generated} PROPERTIES GENERATED ON)

add_library(goldpipe_driver OBJECT
    ${generated}
    android/android_system.cpp
    android/native_objects.cpp
    android/window_buffers.cpp
    egl/config.cpp
    egl/copied_surface.cpp
    egl/display.cpp
    egl/driver.cpp
    egl/egl_context.cpp
    egl/host_object.cpp
    egl/pixmap_surface.cpp
    egl/presenter.cpp
    egl/surface.cpp
    egl/thread_state.cpp
    egl/window_surface.cpp
    egl_calls/call_note.cpp
    egl_calls/context_calls.cpp
    egl_calls/debug_calls.cpp
    egl_calls/device_calls.cpp
    egl_calls/display_calls.cpp
    egl_calls/dma_buf_calls.cpp
    egl_calls/image_calls.cpp
    egl_calls/platforms.cpp
    egl_calls/proc_address.cpp
    egl_calls/surface_calls.cpp
    egl_calls/sync_calls.cpp
    gl/array_element.cpp
    gl/array_state.cpp
    gl/attribute_stacks.cpp
    gl/bindings.cpp
    gl/buffer_mapping.cpp
    gl/buffer_storage.cpp
    gl/buffer_uses.cpp
    gl/buffers.cpp
    gl/client_arrays.cpp
    gl/context.cpp
    gl/debug_output.cpp
    gl/display_lists.cpp
    gl/draws.cpp
    gl/errors.cpp
    gl/fixed_function.cpp
    gl/front_buffer.cpp
    gl/identity.cpp
    gl/image_answers.cpp
    gl/multi_draws.cpp
    gl/named_arrays.cpp
    gl/object_names.cpp
    gl/pixel_transfer.cpp
    gl/program_cache.cpp
    gl/program_queries.cpp
    gl/programs.cpp
    gl/query_objects.cpp
    gl/query_results.cpp
    gl/read_ahead.cpp
    gl/reflection.cpp
    gl/render_mode.cpp
    gl/render_state.cpp
    gl/state_mirror.cpp
    gl/state_queries.cpp
    gl/synchronisation.cpp
    gl/uniform_proof.cpp
    gl/vertex_arrays.cpp
    gl/vertex_values.cpp
    glx/config_calls.cpp
    glx/context_attributes.cpp
    glx/context_calls.cpp
    glx/drawable_calls.cpp
    glx/entry.cpp
    glx/fb_config.cpp
    glx/fonts.cpp
    glx/glx_drawable.cpp
    glx/glx_screen.cpp
    glx/registry.cpp
    glx/renderer_calls.cpp
    glx/screen_configs.cpp
    glx/xlib.cpp
    x11/display_lock.cpp
    x11/image_format.cpp
    x11/x11_drawable.cpp
    x11/x11_server.cpp
    x11/x11_surface.cpp
    x11/x11_system.cpp
    x11/xcb_library.cpp
)
target_link_libraries(goldpipe_driver PUBLIC goldpipe_android)

goldpipe_guest_library(GLES_emulation flavours/emulation.cpp)
goldpipe_guest_library(GLES_android flavours/software.cpp)
foreach(driver GLES_emulation GLES_android)
    target_link_libraries(${driver} PRIVATE goldpipe_driver)
    add_dependencies(${driver} goldpipe_composer)
endforeach()
# For loaders that look for a driver in three parts.
file(MAKE_DIRECTORY ${GOLDPIPE_GUEST_DIR})
foreach(part EGL GLESv1_CM GLESv2)
    file(CREATE_LINK libGLES_emulation.so ${GOLDPIPE_GUEST_DIR}/lib${part}_emulation.so SYMBOLIC)
    install(FILES ${GOLDPIPE_GUEST_DIR}/lib${part}_emulation.so DESTINATION lib/goldpipe COMPONENT guest)
endforeach()

goldpipe_guest_library(EGL_goldpipe
    loader/blob_store.cpp
    loader/call_notes.cpp
    loader/chosen_driver.cpp
    loader/driver_library.cpp
    loader/glvnd_dispatch.cpp
    loader/glvnd_vendor.cpp
    loader/glx_vendor.cpp
    loader/layers.cpp
    loader/system_vendor.cpp
)
set_target_properties(EGL_goldpipe PROPERTIES SOVERSION 0)
configure_file(loader/goldpipe_egl.json ${GOLDPIPE_GUEST_DIR}/goldpipe_egl.json COPYONLY)

add_library(GLX_goldpipe SHARED loader/glx_stub.cpp)
target_include_directories(GLX_goldpipe PRIVATE ${PROJECT_SOURCE_DIR})
target_link_options(GLX_goldpipe PRIVATE
    "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map" LINKER:-Bsymbolic LINKER:-z,defs)
set_target_properties(GLX_goldpipe PROPERTIES SOVERSION 0 LIBRARY_OUTPUT_DIRECTORY ${GOLDPIPE_GUEST_DIR}/glx)
add_dependencies(EGL_goldpipe GLX_goldpipe)

install(TARGETS GLX_goldpipe LIBRARY DESTINATION lib/goldpipe/glx COMPONENT guest NAMELINK_SKIP)
# On the system's own library path too, for programs that replace LD_LIBRARY_PATH.
file(CREATE_LINK goldpipe/glx/libGLX_goldpipe.so.0 ${CMAKE_CURRENT_BINARY_DIR}/libGLX_goldpipe.so.0 SYMBOLIC)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/libGLX_goldpipe.so.0 DESTINATION lib COMPONENT guest)
install(TARGETS GLES_emulation GLES_android EGL_goldpipe DESTINATION lib/goldpipe COMPONENT guest)
# Not among libglvnd's own vendors, so that installing it takes over no program's EGL.
install(FILES loader/goldpipe_egl.json DESTINATION lib/goldpipe COMPONENT guest)
