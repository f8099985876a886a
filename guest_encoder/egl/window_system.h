// What EGL needs of a window system. Its windows take gralloc buffers, or else pixels from the
// guest's memory.
#pragma once

#include <functional>
#include <memory>

#include "guest_encoder/egl/config.h"
#include "transport/client/reply.h"

struct ANativeWindow;

namespace goldpipe::guest::egl {

/// An EGLNativeWindowType or an EGLNativePixmapType.
using NativeId = std::uintptr_t;

/// A window or a pixmap.
class NativeDrawable {
public:
    /// Fills in the next row of BGRA pixels, from the bottom row up.
    using ReadRow = std::function<void(std::span<std::uint32_t>)>;

    virtual ~NativeDrawable() = default;

    /// On the program's thread. Empty if the window has been destroyed.
    virtual std::optional<wire::Extent> extent() = 0;
    /// On the program's thread, before each show().
    virtual void expect_frame(wire::Extent extent) = 0;
    /// On any one thread at a time. It only sends the frame, and waits for no answer.
    virtual void show(wire::Extent extent, const ReadRow& read_row) = 0;
    /// On the program's thread. Waits until what has been shown can be seen.
    virtual void finish() = 0;
    /// Whether show() may run while the program's thread does something else. If so, it calls
    /// `finish_frames` when the program is about to close the window system, or to exit.
    virtual bool allow_background(std::function<void()> finish_frames) = 0;
    /// Whether the program has been seen to keep other threads from the window system. Then show()
    /// can run only while the program's thread waits, just after finish().
    virtual bool is_ever_locked() = 0;
    /// A pixmap's BGRA pixels, from the bottom row up. Empty if it has been destroyed.
    virtual std::vector<std::uint32_t> fetch(wire::Extent extent) = 0;
};

class WindowSystem {
public:
    virtual ~WindowSystem() = default;

    [[nodiscard]] virtual Visual visual() const = 0;
    /// From the argument of eglCreatePlatform*Surface to that of eglCreate*Surface.
    [[nodiscard]] virtual NativeId id_at(const void* pointer) const = 0;
    /// Null for a window that takes pixels, which is for open_window().
    virtual std::shared_ptr<ANativeWindow> open_buffer_window(NativeId window) = 0;
    /// These throw EGL_BAD_NATIVE_WINDOW, EGL_BAD_NATIVE_PIXMAP or EGL_BAD_MATCH.
    virtual std::unique_ptr<NativeDrawable> open_window(NativeId window) = 0;
    virtual std::unique_ptr<NativeDrawable> open_pixmap(NativeId pixmap) = 0;
    /// Waits until the program's own drawing through the window system is done.
    virtual void finish() = 0;
};

/// Reads a frame from the host, straight into `drawable`.
void show_frame(wire::Extent extent, client::Bulk& rows, NativeDrawable& drawable);

}  // namespace goldpipe::guest::egl
