// A guest's pbuffer, window or pixmap. On the host all are pbuffers, so that framebuffer 0 is the
// driver's own and behaves as it should in every detail.
#pragma once

#include <memory>

#include "host_decoder/egl/frame_queue.h"
#include "host_decoder/gl/resolve.h"
#include "host_decoder/gl/srgb_framebuffer.h"

namespace goldpipe::host {

/// A surface has only its back buffer, until a program turns to the front one. That is a second
/// pbuffer, which stands for the back one until then.
enum class Side { kBack, kFront };

struct Frame {
    Extent extent;
    std::vector<std::uint32_t> pixels;  ///< BGRA in memory, bottom row first.
};

/// Whatever takes a Workbench leaves its context current: see Current::step_aside.
class Surface {
public:
    Surface(Workbench& bench, const Display& display, Quota& memory, EGLConfig config,
            wire::Extent extent, bool is_srgb);
    Surface(const Surface&) = delete;
    Surface& operator=(const Surface&) = delete;
    ~Surface() { frames_->close(); }

    [[nodiscard]] EGLSurface get(Side side = Side::kBack) const;
    [[nodiscard]] std::optional<MultisampledSurface> multisampled() const;
    /// Empty unless it is to be sRGB, and its pbuffer is not.
    [[nodiscard]] std::optional<SrgbSurface> unencoded() const;
    [[nodiscard]] const std::shared_ptr<FrameQueue>& frames() const { return frames_; }

    /// Keeps the picture, anchored at the top left as a window's is.
    void resize(Workbench& bench, wire::Extent extent);
    /// It waits for the GPU.
    Frame read(Workbench& bench);
    void write(Workbench& bench, Frame frame, Side side);
    /// Stretches it over `target`, whose top row is at t = 0. Only `area` of that need change.
    void copy_to(Workbench& bench, Picture& target, const Rect& area);
    /// A copy with the bottom row at t = 0.
    std::shared_ptr<Picture> snapshot(Workbench& bench, Side side);

    /// It starts as a copy of the back one.
    void add_front(Workbench& bench);
    /// These two do nothing without a front buffer. `area` has y upwards.
    void copy_to_front(Workbench& bench, const Rect& area);
    /// The two sides should share their depth and stencil, so those follow the program's drawing.
    void copy_depth_from(Workbench& bench, Side side);

    Uses uses;  ///< Of both sides.

private:
    [[nodiscard]] Charge charge_for(wire::Extent extent) const;
    [[nodiscard]] Pbuffer create(Workbench& bench, wire::Extent extent);
    [[nodiscard]] Pbuffer resized(Workbench& bench, const Pbuffer& old, wire::Extent extent);
    void copy_across(Workbench& bench, Side from, const Rect& area, GLbitfield buffers);
    /// The bench in which a side is copied to a picture of that size.
    Workbench::Bench& enter_to_copy(Workbench& bench, Side side, Extent size);
    /// `to` may have its top below its bottom.
    void blit(Job& job, const Rect& from, Picture& target, const Rect& to);
    [[nodiscard]] EGLSurface pbuffer(Side side) const {
        return (side == Side::kFront && front_ ? *front_ : pbuffer_).get();
    }
    [[nodiscard]] std::optional<ResolvedRead> resolve(const Driver& gl) const;

    const Display& display_;
    Quota& memory_;
    EGLConfig config_;
    const bool is_unencoded_;
    const bool is_srgb_;           ///< Of the pbuffer.
    const GLenum resolve_format_;  ///< GL_NONE unless it is multisampled.
    const std::shared_ptr<FrameQueue> frames_ = std::make_shared<FrameQueue>();

    mutable std::mutex mutex_;
    wire::Extent extent_;
    std::uint64_t generation_;
    Charge charge_;
    Pbuffer pbuffer_;
    std::optional<Pbuffer> front_;
    Charge front_charge_{memory_};
    PicturePool snapshots_{display_, &memory_};
};

}  // namespace goldpipe::host
