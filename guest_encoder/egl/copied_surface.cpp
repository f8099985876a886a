#include "guest_encoder/egl/copied_surface.h"

namespace goldpipe::guest::egl {
namespace {

/// One frame is being shown while the host draws the next.
constexpr unsigned kFramesInFlight = 2;

}  // namespace

CopiedSurface::CopiedSurface(const Config& surface_config, const Attributes& attributes,
                             WindowSystem& windows, NativeId window)
    : WindowSurface(surface_config, attributes, window), window_(windows.open_window(window)) {
    create_for_window();
}

std::optional<wire::Extent> CopiedSurface::measure() {
    return size_at_swap_ ? std::exchange(size_at_swap_, {}) : window_->extent();
}

/// An X window can be exposed at any time, so all of it is always sent.
void CopiedSurface::present(Context& context, const Rect& /*damage*/) {
    if (!presenter_) presenter_ = std::make_unique<Presenter>(handle(), *window_);
    context.stream->send(Op::kSwap, handle(), std::uint32_t{true});
    context.pace();
    // Asking also sends the program's own requests, such as a resize, ahead of the frame.
    size_at_swap_ = window_->extent();
    presenter_->expect_frame();
    presenter_->wait_for_backlog(kFramesInFlight);
}

void CopiedSurface::finish() {
    const std::lock_guard lock(mutex);
    if (presenter_) presenter_->wait_for_backlog(0);
}

void CopiedSurface::let_go() {
    try {
        if (presenter_) presenter_->wait_for_backlog(0);
    } catch (const PipeClosed&) {
        // Then there is nothing left to show.
    }
}

}  // namespace goldpipe::guest::egl
