// A surface's use of an ANativeWindow. At each swap the host copies the picture into the window's
// next buffer, which is queued at once with a fence.
#pragma once

#include <map>

#include "gralloc_goldfish/window/damage_history.h"
#include "gralloc_goldfish/window/dma_buffer.h"
#include "guest_encoder/egl/window_surface.h"
#include "transport/guest/fence.h"

namespace goldpipe::guest::android {

/// Only interrupt() and set_presentation_time() may be called outside the surface's turn.
class WindowBuffers {
public:
    /// Connects to the window. Throws EglError.
    WindowBuffers(std::shared_ptr<ANativeWindow> window, int pixel_format);
    WindowBuffers(const WindowBuffers&) = delete;
    WindowBuffers& operator=(const WindowBuffers&) = delete;
    ~WindowBuffers() { let_go(); }

    void set_swap_interval(EGLint interval);
    void set_presentation_time(std::int64_t nanoseconds) { presentation_time_ = nanoseconds; }

    /// The size of the next buffer. Empty if the window has gone.
    std::optional<wire::Extent> measure();
    /// Returns the buffer that it has queued. `damage` has y upwards.
    goldpipe::android::GraphicBuffer present(Context& context, wire::Handle surface,
                                             const Rect& damage);
    /// Gives back the next buffer.
    void cancel();
    void let_go();
    /// Ends a wait for the window.
    void interrupt();

private:
    /// Only a buffer can say what size the next frame has, so one is always dequeued. That is
    /// also where a swap waits for the window to catch up.
    struct Next {
        goldpipe::android::GraphicBuffer buffer;
        Fence fence;
        int age;
        Extent window_size;  ///< As it was then.
    };

    [[nodiscard]] int query_window(int what) const;
    void disconnect(ANativeWindow& window);
    [[nodiscard]] Extent next_size() const;

    std::shared_ptr<ANativeWindow> window_;
    const std::weak_ptr<ANativeWindow> interruptible_ = window_;
    std::atomic<bool> has_connected_ = false;
    std::atomic<std::int64_t> presentation_time_ = NATIVE_WINDOW_TIMESTAMP_AUTO;
    bool is_partial_ = false;  ///< The program has given damage, so buffers' ages are of use.
    std::optional<Next> next_;
    std::map<wire::BufferKey, goldpipe::android::SwapCount> swap_counts_;
    goldpipe::android::DamageHistory history_;
};

}  // namespace goldpipe::guest::android
