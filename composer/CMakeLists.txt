pkg_check_modules(WAYLAND_CLIENT REQUIRED IMPORTED_TARGET wayland-client wayland-egl-backend)
pkg_check_modules(COMPOSER_LIBRARIES REQUIRED IMPORTED_TARGET
    pixman-1 wayland-server xcb xcb-composite xcb-xfixes xkbcommon)
pkg_get_variable(wayland_protocols wayland-protocols pkgdatadir)
find_program(WAYLAND_SCANNER wayland-scanner REQUIRED)

add_library(wayland_protocols INTERFACE)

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
    target_link_libraries(wayland_protocols INTERFACE ${name}_protocol)
endfunction()
wayland_protocol(goldpipe ${CMAKE_CURRENT_SOURCE_DIR}/protocol/goldpipe.xml)
wayland_protocol(xdg-shell ${wayland_protocols}/stable/xdg-shell/xdg-shell.xml)
wayland_protocol(fractional-scale ${wayland_protocols}/staging/fractional-scale/fractional-scale-v1.xml)
wayland_protocol(presentation-time ${wayland_protocols}/stable/presentation-time/presentation-time.xml)
wayland_protocol(text-input ${wayland_protocols}/unstable/text-input/text-input-unstable-v3.xml)
wayland_protocol(viewporter ${wayland_protocols}/stable/viewporter/viewporter.xml)
wayland_protocol(xdg-activation ${wayland_protocols}/staging/xdg-activation/xdg-activation-v1.xml)
foreach(name linux-dmabuf pointer-constraints primary-selection relative-pointer xdg-decoration xdg-output)
    wayland_protocol(${name} ${wayland_protocols}/unstable/${name}/${name}-unstable-v1.xml)
endforeach()

target_include_directories(goldpipe_headers INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/public>)
install(DIRECTORY public/goldpipe DESTINATION include COMPONENT guest)

goldpipe_public_library(composer
    client/connection.cpp
    client/copying_sink.cpp
    client/dma_buf_sink.cpp
    client/egl_bridge.cpp
    client/handle_sink.cpp
    client/library.cpp
    client/surface_window.cpp
)
target_link_libraries(goldpipe_composer PRIVATE
    goldpipe_protocol linux-dmabuf_protocol PkgConfig::WAYLAND_CLIENT)

goldpipe_program(guest goldpipe-composer
    interfaces/data_device.cpp
    interfaces/dma_buf.cpp
    interfaces/extension.cpp
    interfaces/output.cpp
    interfaces/pointer_capture.cpp
    interfaces/presentation.cpp
    interfaces/primary_selection.cpp
    interfaces/scaling.cpp
    interfaces/seat_devices.cpp
    interfaces/subsurface.cpp
    interfaces/text_input.cpp
    program/main.cpp
    server/area.cpp
    server/client_buffer.cpp
    server/composer.cpp
    server/content.cpp
    server/cursor.cpp
    server/damage.cpp
    server/display.cpp
    server/event_loop.cpp
    server/host_clipboard.cpp
    server/host_window.cpp
    server/input_queue.cpp
    server/keyboard.cpp
    server/keymap.cpp
    server/pointer.cpp
    server/reporter.cpp
    server/resource.cpp
    server/scene.cpp
    server/seat.cpp
    server/surface.cpp
    server/text.cpp
    server/touch.cpp
    server/transfers.cpp
    server/update_queue.cpp
    server/virgl_picture.cpp
    shell/activation.cpp
    shell/decoration.cpp
    shell/positioner.cpp
    shell/title_bar.cpp
    shell/window.cpp
    shell/window_frame.cpp
    shell/xdg_shell.cpp
    shell/xdg_toplevel.cpp
    x11/managed_window.cpp
    x11/selection_bridge.cpp
    x11/window_manager.cpp
    x11/x_connection.cpp
    x11/xwayland.cpp
)
target_link_libraries(goldpipe-composer PRIVATE
    goldpipe_android wayland_protocols PkgConfig::COMPOSER_LIBRARIES)
set_target_properties(goldpipe-composer PROPERTIES INSTALL_RPATH $ORIGIN/../../lib/goldpipe)
