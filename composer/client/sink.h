// The consumer of a window's BufferQueue, which hands each frame to a Wayland compositor.
#pragma once

#include "composer/client/connection.h"
#include "gralloc_goldfish/hardware/status.h"
#include "gralloc_goldfish/window/native_window.h"

namespace goldpipe::wayland {

class Sink {
public:
    virtual ~Sink() = default;
    /// Commits the frame, and releases it to the queue when it can.
    virtual void show(const android::BufferQueue::Frame& frame) = 0;
};

/// For goldpipe's composer, which takes gralloc handles.
std::unique_ptr<Sink> make_handle_sink(Connection& connection, wl_surface* surface,
                                       android::NativeWindow& window);

/// For any other compositor. It needs BGRA buffers that the CPU may read.
std::unique_ptr<Sink> make_copying_sink(Connection& connection, wl_surface* surface,
                                        android::NativeWindow& window);

/// Tells the compositor which part of the buffer is new.
inline void send_damage(wl_surface* surface, const Rect& damage) {
    if (wl_surface_get_version(surface) < WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION) {
        return wl_surface_damage(surface, 0, 0, INT32_MAX, INT32_MAX);
    }
    wl_surface_damage_buffer(surface, damage.left, damage.top, damage.width(), damage.height());
}

}  // namespace goldpipe::wayland
