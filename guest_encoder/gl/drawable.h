// Framebuffer 0, as far as GL needs to know it.
#pragma once

#include <atomic>

#include "transport/wire/messages.h"

namespace goldpipe::guest {

class Context;

enum class Buffering {
    kDouble,
    kBackOnly,   ///< As EGL has it for a pbuffer or a pixmap.
    kFrontOnly,  ///< As GLX has it for a single-buffered config.
};

class Drawable {
public:
    virtual ~Drawable() = default;
    /// A call is about to touch it, perhaps for the first time since its last swap.
    virtual void begin_frame() {}
    /// The program has called glFlush.
    virtual void flushed() {}
    /// The same for glFinish.
    virtual void finished() { flushed(); }

    [[nodiscard]] virtual Buffering buffering() const = 0;
    /// Before the front one of two buffers is selected.
    virtual void prepare_front(Context& /*context*/) {}
    virtual void copy_to_front(Context& context, const Rect& area) = 0;
    /// What was drawn to the front buffer must now come to be seen.
    virtual void show_front(Context& /*context*/) {}

    const std::uint64_t serial = ++last_serial_;  ///< No other has had it.

private:
    static inline std::atomic<std::uint64_t> last_serial_ = 0;
};

}  // namespace goldpipe::guest
