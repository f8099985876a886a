// How the guest driver reaches Wayland. It loads libgoldpipe_composer only when a program asks for
// that platform, and so does not depend on libwayland.
#pragma once

#include <memory>

#include "goldpipe/android/window.h"

namespace goldpipe::wayland {

class EglBridge {
public:
    virtual ~EglBridge() = default;
    /// For a wl_egl_window. Null if it is in use. Throws std::runtime_error.
    virtual std::shared_ptr<ANativeWindow> open_window(void* egl_window) = 0;
};

inline constexpr const char* kBridgeLibrary = "libgoldpipe_composer.so.0";

/// For a wl_display, or for the default one if that is null. The caller owns the result. Once that
/// has gone its windows fail, and the program may disconnect. Throws std::runtime_error.
extern "C" [[gnu::visibility("default")]] EglBridge* goldpipe_open_egl_bridge(void* display);

}  // namespace goldpipe::wayland
