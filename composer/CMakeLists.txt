pkg_check_modules(WAYLAND_CLIENT REQUIRED IMPORTED_TARGET wayland-client wayland-egl-backend)
pkg_check_modules(COMPOSER_LIBRARIES REQUIRED IMPORTED_TARGET wayland-server xkbcommon)
pkg_get_variable(wayland_protocols wayland-protocols pkgdatadir)
find_program(WAYLAND_SCANNER wayland-scanner REQUIRED)

# Gives the target `name`_protocol, and the headers `name`-client.h and `name`-server.h.
function(wayland_protocol name xml)
    set(base ${GOLDPIPE_GENERATED_DIR}/composer/protocol/${name})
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

target_include_directories(goldpipe_headers INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/public>)
install(DIRECTORY public/goldpipe DESTINATION include COMPONENT guest)

goldpipe_public_library(composer
    client/connection.cpp
    client/copying_sink.cpp
    client/egl_bridge.cpp
    client/handle_sink.cpp
    client/library.cpp
    client/surface_window.cpp
)
target_link_libraries(goldpipe_composer PRIVATE goldpipe_protocol PkgConfig::WAYLAND_CLIENT)

goldpipe_program(guest goldpipe-composer
    server/client_buffer.cpp
    server/clipboard.cpp
    server/composer.cpp
    server/display.cpp
    server/dma_buf.cpp
    server/event_loop.cpp
    server/extension.cpp
    server/keymap.cpp
    server/main.cpp
    server/output.cpp
    server/positioner.cpp
    server/resource.cpp
    server/scene.cpp
    server/seat.cpp
    server/subsurface.cpp
    server/surface.cpp
    server/update_queue.cpp
    server/virgl_picture.cpp
    server/xdg_shell.cpp
)
target_link_libraries(goldpipe-composer PRIVATE
    goldpipe_android goldpipe_protocol linux-dmabuf_protocol xdg-shell_protocol
    PkgConfig::COMPOSER_LIBRARIES)
set_target_properties(goldpipe-composer PROPERTIES INSTALL_RPATH $ORIGIN/../../lib/goldpipe)
