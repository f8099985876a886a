pkg_check_modules(WAYLAND_CLIENT REQUIRED IMPORTED_TARGET wayland-client wayland-egl-backend)
pkg_check_modules(COMPOSER_LIBRARIES REQUIRED IMPORTED_TARGET wayland-server xkbcommon)
pkg_get_variable(wayland_protocols wayland-protocols pkgdatadir)
find_program(WAYLAND_SCANNER wayland-scanner REQUIRED)

# Gives the target `name`_protocol, and the headers `name`-client.h and `name`-server.h.
function(wayland_protocol name xml)
    set(base ${GOLDPIPE_GENERATED_DIR}/gralloc_goldfish/protocol/${name})
    add_custom_command(
        OUTPUT ${base}.c ${base}-client.h ${base}-server.h
        COMMAND ${WAYLAND_SCANNER} private-code ${xml} ${base}.c
        COMMAND ${WAYLAND_SCANNER} client-header ${xml} ${base}-client.h
        COMMAND ${WAYLAND_SCANNER} server-header ${xml} ${base}-server.h
        DEPENDS ${xml}
        VERBATIM
    )
    add_library(${name}_protocol STATIC ${base}.c)
endfunction()
wayland_protocol(goldpipe ${CMAKE_CURRENT_SOURCE_DIR}/protocol/goldpipe.xml)
wayland_protocol(xdg-shell ${wayland_protocols}/stable/xdg-shell/xdg-shell.xml)
wayland_protocol(linux-dmabuf ${wayland_protocols}/unstable/linux-dmabuf/linux-dmabuf-unstable-v1.xml)

add_library(goldpipe_headers INTERFACE)
target_include_directories(goldpipe_headers INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/public> $<INSTALL_INTERFACE:include>)
target_compile_features(goldpipe_headers INTERFACE cxx_std_17)
set_target_properties(goldpipe_headers PROPERTIES EXPORT_NAME headers)
install(TARGETS goldpipe_headers EXPORT goldpipe)
install(DIRECTORY public/goldpipe DESTINATION include COMPONENT guest)

# What the libraries below are made from. Each links only the parts that it uses.
add_library(goldpipe_android STATIC
    hardware/modules.cpp
    hardware/scanout.cpp
    hardware/status.cpp
    window/buffer_queue.cpp
    window/graphic_buffer.cpp
    window/native_window.cpp
)
target_link_libraries(goldpipe_android PUBLIC goldpipe_headers goldpipe_transport)

function(android_module id)
    goldpipe_guest_library(${id}.goldfish ${ARGN})
    target_link_libraries(${id}.goldfish PRIVATE goldpipe_android)
    set_target_properties(${id}.goldfish PROPERTIES
        PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${GOLDPIPE_GUEST_DIR}/hw)
    install(TARGETS ${id}.goldfish DESTINATION lib/goldpipe/hw COMPONENT guest)
endfunction()
android_module(gralloc
    gralloc/allocator.cpp
    gralloc/buffer.cpp
    gralloc/framebuffer.cpp
    gralloc/module.cpp
    gralloc/registry.cpp
)
android_module(hwcomposer hwcomposer/layers.cpp hwcomposer/module.cpp hwcomposer/vsync.cpp)

function(public_library name)
    goldpipe_guest_library(goldpipe_${name} ${ARGN})
    target_link_libraries(goldpipe_${name} PUBLIC goldpipe_headers PRIVATE goldpipe_android)
    set_target_properties(goldpipe_${name} PROPERTIES SOVERSION 0 EXPORT_NAME ${name})
    add_dependencies(goldpipe_${name} gralloc.goldfish hwcomposer.goldfish)
    install(TARGETS goldpipe_${name} EXPORT goldpipe DESTINATION lib/goldpipe COMPONENT guest)
endfunction()
public_library(hardware hardware/library.cpp)
public_library(window window/library.cpp)
public_library(composer
    client/connection.cpp
    client/copying_sink.cpp
    client/egl_bridge.cpp
    client/handle_sink.cpp
    client/library.cpp
    client/surface_window.cpp
)
target_link_libraries(goldpipe_composer PRIVATE goldpipe_protocol PkgConfig::WAYLAND_CLIENT)

goldpipe_program(guest goldpipe-composer
    composer/client_buffer.cpp
    composer/clipboard.cpp
    composer/composer.cpp
    composer/display.cpp
    composer/dma_buf.cpp
    composer/event_loop.cpp
    composer/extension.cpp
    composer/keymap.cpp
    composer/main.cpp
    composer/output.cpp
    composer/positioner.cpp
    composer/resource.cpp
    composer/scene.cpp
    composer/seat.cpp
    composer/subsurface.cpp
    composer/surface.cpp
    composer/update_queue.cpp
    composer/virgl_picture.cpp
    composer/xdg_shell.cpp
)
target_link_libraries(goldpipe-composer PRIVATE
    goldpipe_android goldpipe_protocol linux-dmabuf_protocol xdg-shell_protocol
    PkgConfig::COMPOSER_LIBRARIES)

