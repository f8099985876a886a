// How the guest driver reaches Wayland. It loads libgoldpipe_composer only when a program asks for
// that platform, and so does not depend on libwayland.
#pragma once

#include <chrono>
#include <memory>

#include "goldpipe/android/window.h"
#include "transport/api/geometry.h"

namespace goldpipe::wayland {

class EglBridge {
public:
    virtual ~EglBridge() = default;
    /// For a wl_egl_window. Null if it is in use. Throws std::runtime_error.
    virtual std::shared_ptr<ANativeWindow> open_window(void* egl_window) = 0;
};

/// A window whose frames the composer shows in place of an X11 window's own picture.
class X11Cover {
public:
    virtual ~X11Cover() = default;
    virtual std::shared_ptr<ANativeWindow> window() = 0;
    virtual void resize(Extent size) = 0;
    /// Lets the X11 window's own picture show, until the next frame. Throws std::runtime_error.
    virtual void lift() = 0;
    [[nodiscard]] virtual std::chrono::nanoseconds refresh_period() const = 0;
};

inline constexpr const char* kBridgeLibrary = "libgoldpipe_composer.so.0";

/// For a wl_display, or for the default one if that is null. The caller owns the result. Once that
/// has gone its windows fail, and the program may disconnect. Throws std::runtime_error.
extern "C" [[gnu::visibility("default")]] EglBridge* goldpipe_open_egl_bridge(void* display);

/// Through the composer at `socket`. The caller owns the result. Throws std::runtime_error.
extern "C" [[gnu::visibility("default")]] X11Cover* goldpipe_cover_x11_window(const char* socket,
                                                                              std::uint32_t window,
                                                                              bool is_opaque);

}  // namespace goldpipe::wayland
