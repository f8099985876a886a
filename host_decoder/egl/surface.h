// A guest's pbuffer or window. On the host both are pbuffers, so that framebuffer 0 is the
// driver's own and behaves as it should in every detail.
#pragma once

#include <memory>

#include "host_decoder/egl/frame_queue.h"
#include "host_decoder/egl/owned.h"

namespace goldpipe::host {

/// resize() and present() work in a context of their own, so that none of the program's state is
/// read or changed. They leave that context current: the caller then restores its binding.
class Surface {
public:
    Surface(const Display& display, EGLConfig config, wire::Extent extent,
            std::span<const wire::Attribute> attributes);
    Surface(const Surface&) = delete;
    Surface& operator=(const Surface&) = delete;
    ~Surface() { frames_->close(); }

    [[nodiscard]] EGLSurface get() const;
    [[nodiscard]] const std::shared_ptr<FrameQueue>& frames() const { return frames_; }

    /// Keeps the picture, anchored at the top left as a window's is.
    void resize(wire::Extent extent);
    /// Queues the picture as a frame.
    void present();

private:
    [[nodiscard]] Pbuffer create(wire::Extent extent) const;
    void enter_own_context(EGLSurface draw, EGLSurface read);

    const Display& display_;
    EGLConfig config_;
    const std::vector<EGLint> attributes_;
    const std::shared_ptr<FrameQueue> frames_ = std::make_shared<FrameQueue>();

    mutable std::mutex mutex_;
    wire::Extent extent_;
    Pbuffer pbuffer_;
    std::optional<OwnedContext> own_context_;
    bool reads_bgra_ = true;
};

}  // namespace goldpipe::host
