// Holds a window to the pace of a compositor that has only Wayland's frame callbacks.
#pragma once

#include "composer/client/connection.h"

namespace goldpipe::wayland {

class FrameTurn {
public:
    /// Waits until the last frame has been seen. Unless the next `is_droppable`, the one after it
    /// will wait likewise.
    void take(const Connection& connection, wl_surface* surface, bool is_droppable) {
        while (callback_) connection.dispatch(std::nullopt);
        if (is_droppable) return;
        static constexpr wl_callback_listener kListener{
            [](void* turn, wl_callback*, std::uint32_t) {
                static_cast<FrameTurn*>(turn)->callback_.reset();
            }};
        callback_.reset(wl_surface_frame(surface));
        wl_callback_add_listener(callback_.get(), &kListener, this);
    }

private:
    Proxy<wl_callback> callback_{nullptr, wl_callback_destroy};
};

}  // namespace goldpipe::wayland
