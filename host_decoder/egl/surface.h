// A guest's pbuffer, window or pixmap. On the host all are pbuffers, so that framebuffer 0 is the
// driver's own and behaves as it should in every detail.
#pragma once

#include <memory>

#include "host_decoder/egl/frame_queue.h"
#include "host_decoder/egl/workbench.h"
#include "host_decoder/gl/resolve.h"

namespace goldpipe::host {

/// Whatever takes a Workbench leaves its context current: see Current::step_aside.
class Surface {
public:
    Surface(Workbench& bench, const Display& display, Quota& memory, EGLConfig config,
            wire::Extent extent, bool is_srgb);
    Surface(const Surface&) = delete;
    Surface& operator=(const Surface&) = delete;
    ~Surface() { frames_->close(); }

    [[nodiscard]] EGLSurface get() const;
    [[nodiscard]] std::optional<MultisampledSurface> multisampled() const;
    [[nodiscard]] const std::shared_ptr<FrameQueue>& frames() const { return frames_; }

    /// Keeps the picture, anchored at the top left as a window's is.
    void resize(Workbench& bench, wire::Extent extent);
    /// Fills `frame` with the picture, reusing its memory.
    Frame read(Workbench& bench, Frame frame = {});
    void write(Workbench& bench, Frame frame);
    /// Stretches the picture over an image of `size`, whose top row is at t = 0. Only `area` of
    /// the image need change.
    void copy_to(Workbench& bench, const Image& image, wire::Extent size, const Rect& area);

private:
    [[nodiscard]] Charge charge_for(wire::Extent extent) const;
    [[nodiscard]] Pbuffer create(Workbench& bench, wire::Extent extent) const;
    [[nodiscard]] std::optional<ResolvedRead> resolve(const Driver& gl) const;

    const Display& display_;
    Quota& memory_;
    EGLConfig config_;
    const bool is_srgb_;
    const GLenum resolve_format_;  ///< GL_NONE unless it is multisampled.
    const std::shared_ptr<FrameQueue> frames_ = std::make_shared<FrameQueue>();

    mutable std::mutex mutex_;
    wire::Extent extent_;
    Charge charge_;
    Pbuffer pbuffer_;
    bool reads_bgra_ = true;
};

}  // namespace goldpipe::host
