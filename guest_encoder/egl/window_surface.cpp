#include "guest_encoder/egl/window_surface.h"

namespace goldpipe::guest::egl {
namespace {

wire::Extent limited(wire::Extent extent) {
    return {std::min(extent.width, wire::kLargestSurfaceSide),
            std::min(extent.height, wire::kLargestSurfaceSide)};
}

}  // namespace

void WindowSurface::create_for_window() {
    const std::optional<wire::Extent> size = measure();
    require(size.has_value(), kBadNative);
    create_on_host(limited(*size));
}

std::optional<EGLint> WindowSurface::query(EGLint name) {
    const bool is_ours = owner == nullptr || owner == &ThreadState::get();
    if ((name == EGL_WIDTH || name == EGL_HEIGHT) && is_ours) prepare();
    const std::optional<EGLint> found = Surface::query(name);
    if (name != EGL_BUFFER_AGE_EXT) return found;

    // The program will now rely on what the surface holds, so its size must stay as it is.
    const std::lock_guard lock(mutex);
    settle_size();
    frame_.has_told_age = true;
    return holds_last_frame_ ? 1 : 0;
}

void WindowSurface::set_damage_region() {
    require(is_current_draw_surface() && value(EGL_SWAP_BEHAVIOR) == EGL_BUFFER_DESTROYED,
            EGL_BAD_MATCH);
    const std::lock_guard lock(mutex);
    require(frame_.has_told_age && !frame_.has_damage_region, EGL_BAD_ACCESS);
    // The whole surface is always kept, so the region is of no use.
    frame_.has_damage_region = true;
}

void WindowSurface::recover() {
    const std::lock_guard lock(mutex);
    forget_host();
    holds_last_frame_ = false;
    frame_ = {};
    Surface::recover();
}

void WindowSurface::prepare() {
    const std::lock_guard lock(mutex);
    if (!frame_.has_told_age) follow_window();
}

void WindowSurface::expect(wire::Extent viewport) {
    // A program that draws only when its window changes would otherwise be one frame late.
    if (viewport == extent()) return;
    const std::lock_guard lock(mutex);
    settle_size();
}

void WindowSurface::settle_size() {
    if (!std::exchange(frame_.has_settled_size, true)) follow_window();
}

bool WindowSurface::follow_window() {
    if (!has_window_) return true;
    const std::optional<wire::Extent> size = measure();
    if (size && limited(*size) != extent()) {
        resize_on_host(limited(*size));
        holds_last_frame_ = false;
    }
    return size.has_value();
}

void WindowSurface::swap_buffers(Context& context, const Rect& damage) {
    const std::lock_guard lock(mutex);
    require(has_window_, kBadNative);
    try {
        present(context, damage);
        frame_ = {};
        holds_last_frame_ = true;
        require(follow_window(), kBadNative);
    } catch (...) {
        // The window's buffers fail with the renderer, whose loss is the real news. A dying one
        // closes its sockets one by one, so only an answer shows that it lives.
        context.stream->drain();
        throw;
    }
}

void WindowSurface::destroyed() {
    const std::lock_guard lock(mutex);
    has_window_ = false;
    let_go();
}

}  // namespace goldpipe::guest::egl
