#include "guest_encoder/x11/x11_surface.h"

#include "gralloc_goldfish/hardware/gralloc.h"
#include "guest_encoder/android/android_system.h"
#include "guest_encoder/x11/x11_drawable.h"

namespace goldpipe::guest::x11 {

X11Surface::X11Surface(const egl::Config& surface_config, const egl::Attributes& attributes,
                       egl::WindowSystem& windows, egl::NativeId window)
    : CopiedSurface(surface_config, attributes, windows, window) {
    const std::string& socket = x11_window().composers_socket();
    if (socket.empty() || config.pixel_format() == 0) return;
    try {
        const auto open = reinterpret_cast<decltype(&wayland::goldpipe_cover_x11_window)>(
            android::bridge_function("goldpipe_cover_x11_window"));
        cover_.reset(open(socket.c_str(), window, !x11_window().has_alpha()));
        buffers_.emplace(cover_->window(), config.pixel_format());
    } catch (const std::runtime_error&) {
        // A program that has sandboxed itself cannot reach the composer, but it has the X server.
        cover_.reset();
    }
}

X11Drawable& X11Surface::x11_window() {
    return static_cast<X11Drawable&>(drawable());
}

void X11Surface::set_swap_interval(EGLint interval) {
    if (!buffers_) return;
    if (const Turn turn(*this); turn) buffers_->set_swap_interval(interval);
}

void X11Surface::set_presentation_time(std::int64_t nanoseconds) {
    if (buffers_) buffers_->set_presentation_time(nanoseconds);
}

std::optional<std::chrono::nanoseconds> X11Surface::refresh_period() {
    const Turn turn(*this);
    return turn && covering_ ? std::optional(cover_->refresh_period()) : std::nullopt;
}

void X11Surface::present(Context& context, const Rect& damage) {
    if (!cover_ || !x11_window().is_whole_window()) {
        CopiedSurface::present(context, damage);
        return uncover();
    }
    cover_->resize(extent());
    egl::require(buffers_->measure().has_value(), kBadNative);
    covering_ = buffers_->present(context, handle(), covering_ ? damage : kEverywhere);
}

void X11Surface::present_front(Context& context) {
    CopiedSurface::present_front(context);
    uncover();
}

void X11Surface::uncover() {
    if (!std::exchange(covering_, nullptr)) return;
    wait_for_frames();
    cover_->lift();
}

std::vector<std::uint32_t> X11Surface::fetch_last_frame() {
    if (!covering_) return CopiedSurface::fetch_last_frame();
    const auto [key, shape] = goldpipe::android::describe(covering_->handle);
    const bool is_rgba =
        shape.format == PixelFormat::kRgba8888 || shape.format == PixelFormat::kRgbx8888;
    if (!is_rgba || shape.extent != extent()) return {};

    const std::shared_ptr<Timeline> writes = home().connection->timelines->of_buffer(key);
    const std::shared_ptr<Stream> stream = home().connection->borrow(writes->holds());
    stream->await(*writes);
    auto reply =
        message::ReadColourBuffer(*stream, key, Rect::of(shape.extent), wire::Revision::kUnknown);
    const std::size_t width = shape.extent.width;
    std::vector<std::uint32_t> pixels(width * shape.extent.height);
    if (reply.rows.size() != std::span(pixels).size_bytes()) return {};
    for (std::size_t y = shape.extent.height; y-- > 0;)
        reply.rows.copy_to(&pixels[y * width], 4 * width);
    for (std::uint32_t& pixel : pixels)
        pixel = (pixel & 0xff00ff00) | (pixel & 0xff) << 16 | (pixel >> 16 & 0xff);
    return pixels;
}

void X11Surface::forget_host() {
    CopiedSurface::forget_host();
    if (buffers_) buffers_->cancel();
}

void X11Surface::let_go() {
    covering_.reset();
    cover_.reset();  // First, since it waits for the last frame to be seen.
    if (buffers_) buffers_->let_go();
    CopiedSurface::let_go();
}

void X11Surface::interrupt() {
    if (buffers_) buffers_->interrupt();
}

}  // namespace goldpipe::guest::x11
