// What EGL needs of a window system whose windows are filled with pixels from the guest's memory.
#pragma once

#include <functional>
#include <memory>

#include "guest_encoder/egl/config.h"

namespace goldpipe::guest::egl {

class NativeWindow {
public:
    /// Fills in the next row of BGRA pixels, from the bottom row up.
    using ReadRow = std::function<void(std::span<std::uint32_t>)>;

    virtual ~NativeWindow() = default;

    /// On the program's thread. Empty if the window has been destroyed.
    virtual std::optional<wire::Extent> extent() = 0;
    /// On the presenter's thread. Returns when the window system has taken the frame.
    virtual void show(wire::Extent extent, const ReadRow& read_row) = 0;
};

class WindowSystem {
public:
    virtual ~WindowSystem() = default;

    [[nodiscard]] virtual Visual visual() const = 0;
    /// From eglCreatePlatformWindowSurface's argument to eglCreateWindowSurface's.
    [[nodiscard]] virtual EGLNativeWindowType window_at(const void* pointer) const = 0;
    /// Throws EGL_BAD_NATIVE_WINDOW or EGL_BAD_MATCH.
    virtual std::unique_ptr<NativeWindow> open(EGLNativeWindowType window) = 0;
    /// Waits until the program's own drawing through the window system is done.
    virtual void finish() = 0;
};

}  // namespace goldpipe::guest::egl
