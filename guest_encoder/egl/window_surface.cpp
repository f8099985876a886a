#include "guest_encoder/egl/window_surface.h"

namespace goldpipe::guest::egl {
namespace {

/// One frame is being shown while the host draws the next.
constexpr unsigned kFramesInFlight = 2;

wire::Extent limited(wire::Extent extent) {
    return {std::min(extent.width, wire::kLargestSurfaceSide),
            std::min(extent.height, wire::kLargestSurfaceSide)};
}

}  // namespace

WindowSurface::WindowSurface(const Config& surface_config, const Attributes& attributes,
                             WindowSystem& windows, NativeId window)
    : Surface(surface_config, attributes, EGL_WINDOW_BIT),
      native(window),
      window_(windows.open_window(window)) {
    const std::optional<wire::Extent> size = window_->extent();
    require(size.has_value(), kBadNative);
    create_on_host(limited(*size));
}

std::optional<EGLint> WindowSurface::query(EGLint name) {
    const bool is_ours = owner == nullptr || owner == &ThreadState::get();
    if ((name == EGL_WIDTH || name == EGL_HEIGHT) && is_ours) prepare();
    const std::optional<EGLint> found = Surface::query(name);
    if (name != EGL_BUFFER_AGE_EXT) return found;

    // The program will now rely on what the surface holds, so its size must stay as it is.
    const std::lock_guard lock(mutex_);
    settle_size();
    frame_.has_told_age = true;
    return holds_last_frame_ ? 1 : 0;
}

void WindowSurface::set_damage_region() {
    require(is_current_draw_surface() && value(EGL_SWAP_BEHAVIOR) == EGL_BUFFER_DESTROYED,
            EGL_BAD_MATCH);
    const std::lock_guard lock(mutex_);
    require(frame_.has_told_age && !frame_.has_damage_region, EGL_BAD_ACCESS);
    frame_.has_damage_region =
        true;  // The whole surface is always kept, so the region is of no use.
}

void WindowSurface::prepare() {
    const std::lock_guard lock(mutex_);
    if (!frame_.has_told_age) follow_window();
}

void WindowSurface::expect(wire::Extent viewport) {
    // A program that draws only when its window changes would otherwise be one frame late.
    if (viewport == extent()) return;
    const std::lock_guard lock(mutex_);
    settle_size();
}

void WindowSurface::settle_size() {
    if (!std::exchange(frame_.has_settled_size, true)) follow_window();
}

bool WindowSurface::follow_window() {
    if (!may_ask_window_) return true;
    const std::optional<wire::Extent> size = window_->extent();
    if (size && limited(*size) != extent()) {
        resize_on_host(limited(*size));
        holds_last_frame_ = false;
    }
    return size.has_value();
}

void WindowSurface::swap_buffers(Context& context) {
    std::unique_lock lock(mutex_);
    if (!presenter_) presenter_ = std::make_unique<Presenter>(handle(), *window_);
    context.stream->send(Op::kSwap, handle(), std::uint32_t{true});
    context.pace();
    presenter_->expect_frame();

    frame_ = {};
    holds_last_frame_ = true;
    const bool has_window = follow_window();
    lock.unlock();
    presenter_->wait_for_backlog(kFramesInFlight);
    require(has_window, kBadNative);
}

void WindowSurface::finish() {
    std::unique_lock lock(mutex_);
    Presenter* const presenter = presenter_.get();
    lock.unlock();
    if (presenter != nullptr) presenter->wait_for_backlog(0);
}

void WindowSurface::destroyed() {
    // The surface may stay current, but the program is now free to close its connection.
    try {
        finish();
    } catch (const PipeClosed&) {
        // Then there is nothing left to show.
    }
    const std::lock_guard lock(mutex_);
    may_ask_window_ = false;
}

}  // namespace goldpipe::guest::egl
