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
    const auto is_ours = [this] { return owner == nullptr || owner == &ThreadState::get(); };
    if ((name == EGL_WIDTH || name == EGL_HEIGHT) && is_ours() && !is_lost()) {
        const Turn turn(*this);
        if (turn && is_ours()) follow_window();
    }
    const std::optional<EGLint> found = Surface::query(name);
    if (name != EGL_BUFFER_AGE_EXT) return found;

    begin_frame();  // The program will now rely on what the surface holds.
    const Turn turn(*this);
    frame_.has_told_age = true;
    return holds_last_frame_ ? 1 : 0;
}

void WindowSurface::set_damage_region() {
    require(is_current_draw_surface() && value(EGL_SWAP_BEHAVIOR) == EGL_BUFFER_DESTROYED,
            EGL_BAD_MATCH);
    const Turn turn(*this);
    require(frame_.has_told_age && !frame_.has_damage_region, EGL_BAD_ACCESS);
    // The whole surface is always kept, so the region is of no use.
    frame_.has_damage_region = true;
}

void WindowSurface::recover() {
    const Turn turn(*this);
    if (turn) forget_host();
    holds_last_frame_ = has_front_ = false;
    frame_ = {};
    Surface::recover();
}

void WindowSurface::prepare() {
    if (const Turn turn(*this); turn) follow_window();
}

void WindowSurface::begin_frame() {
    if (const Turn turn(*this); turn) frame_.has_begun = follow_window();
}

bool WindowSurface::follow_window() {
    if (frame_.has_begun) return true;
    try {
        const std::optional<wire::Extent> size = measure();
        if (size && limited(*size) != extent()) holds_last_frame_ = false;
        frame_.is_too_small = size && !resize_on_host(limited(*size));
        return size.has_value();
    } catch (const EglError& error) {
        if (error.code != EGL_BAD_ALLOC) throw;
        return frame_.is_too_small = true;
    }
}

void WindowSurface::swap_buffers(Context& context, const Rect& damage) {
    const Turn turn(*this);
    bool is_too_small = false;
    try {
        require(turn && follow_window(), kBadNative);
        is_too_small = std::exchange(frame_, {}).is_too_small;
        context.end_frame();
        context.front.swapped();
        present(context, damage);
        holds_last_frame_ = true;
    } catch (const std::exception&) {
        // The window's buffers fail with the renderer, whose loss is the real news. A dying one
        // closes its sockets one by one, so only an answer shows that it lives.
        ThreadState::get().stream_for(context.stream->connection)->drain();
        throw;
    }
    require(!is_too_small, EGL_BAD_ALLOC);
}

/// The host's front buffer starts as a copy of the back one, which is right until a frame begins.
void WindowSurface::prepare_front(Context& context) {
    const Uncancellable uncancellable;
    const Turn turn(*this);
    if (!turn || std::exchange(has_front_, true) || !holds_last_frame_ || !frame_.has_begun) return;
    const std::vector<std::uint32_t> pixels = fetch_last_frame();
    if (!pixels.empty())
        message::WriteFront(*context.stream, handle(), extent(), wire::Bytes(std::span(pixels)));
}

void WindowSurface::show_front(Context& context) {
    const Uncancellable uncancellable;
    const Turn turn(*this);
    if (!turn) return;
    frame_.has_begun = false;  // A program that never swaps still has to follow its window.
    present_front(context);
}

void WindowSurface::destroyed() {
    is_destroyed_ = true;
    if (!let_go_if_destroyed()) interrupt();
}

bool WindowSurface::let_go_if_destroyed() {
    if (!is_destroyed_) return true;
    const std::unique_lock lock(mutex_, std::try_to_lock);
    if (lock && !std::exchange(has_let_go_, true)) let_go();
    return lock.owns_lock();
}

}  // namespace goldpipe::guest::egl
