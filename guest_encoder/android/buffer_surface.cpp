#include "guest_encoder/android/buffer_surface.h"

#include "gralloc_goldfish/hardware/gralloc.h"
#include "gralloc_goldfish/window/counted.h"
#include "transport/guest/fence_relay.h"

// A program's own window may know few of the operations, so those that are hints go unchecked.

namespace goldpipe::guest::android {

using namespace goldpipe::android;

BufferSurface::BufferSurface(const egl::Config& surface_config, const egl::Attributes& attributes,
                             std::shared_ptr<ANativeWindow> window, egl::NativeId id)
    : WindowSurface(surface_config, attributes, id), window_(std::move(window)) {
    egl::require(config.pixel_format() != 0, EGL_BAD_MATCH);
    // Android's loader connects the window before it calls the driver, and disconnects it too.
    const int status =
        window_->perform(window_.get(), NATIVE_WINDOW_API_CONNECT, NATIVE_WINDOW_API_EGL);
    egl::require(status == 0 || status == -EINVAL, kBadNative);
    has_connected_ = status == 0;
    try {
        window_->perform(window_.get(), NATIVE_WINDOW_SET_BUFFERS_FORMAT, config.pixel_format());
        window_->perform(window_.get(), NATIVE_WINDOW_SET_USAGE, GRALLOC_USAGE_HW_RENDER);
        window_->setSwapInterval(window_.get(), 1);
        create_for_window();
    } catch (...) {
        disconnect();
        throw;
    }
}

int BufferSurface::query_window(int what) const {
    int value = 0;
    return window_->query(window_.get(), what, &value) == 0 ? value : 0;
}

void BufferSurface::cancel() {
    if (const auto next = std::exchange(next_, {})) {
        window_->cancelBuffer(window_.get(), next->buffer.get(), next->fence.duplicate());
    }
}

void BufferSurface::disconnect() {
    if (!window_) return;
    cancel();
    if (has_connected_)
        window_->perform(window_.get(), NATIVE_WINDOW_API_DISCONNECT, NATIVE_WINDOW_API_EGL);
    window_.reset();
}

void BufferSurface::set_swap_interval(EGLint interval) {
    const std::lock_guard lock(mutex);
    if (!window_) return;
    window_->setSwapInterval(window_.get(), std::max(window_->minSwapInterval,
                                                     std::min(interval, window_->maxSwapInterval)));
}

void BufferSurface::set_presentation_time(std::int64_t nanoseconds) {
    const std::lock_guard lock(mutex);
    window_->perform(window_.get(), NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP, nanoseconds);
    has_presentation_time_ = true;
}

std::optional<wire::Extent> BufferSurface::measure() {
    const Extent size{query_window(NATIVE_WINDOW_DEFAULT_WIDTH),
                      query_window(NATIVE_WINDOW_DEFAULT_HEIGHT)};
    if (next_ && next_->window_size != size) cancel();
    if (!next_) {
        ANativeWindowBuffer* buffer = nullptr;
        int fence = -1;
        if (window_->dequeueBuffer(window_.get(), &buffer, &fence) != 0) return std::nullopt;

        next_ = {retain(buffer), Fence(Descriptor(fence)),
                 is_partial_ ? query_window(NATIVE_WINDOW_BUFFER_AGE) : 0, size};
    }
    return extent_of(*next_->buffer);
}

void BufferSurface::present(Context& context, const Rect& damage) {
    egl::require(next_ || measure(), kBadNative);
    const wire::BufferKey key = describe(next_->buffer->handle).key;
    const Next next = *next_;
    const Rect whole = Rect::of(extent_of(*next.buffer));
    const Rect changed = damage & whole;
    const Rect from_top{changed.left, whole.bottom - changed.bottom, changed.right,
                        whole.bottom - changed.top};

    hold_until(*context.stream, next.fence);
    context.stream->send(Op::kSwapToBuffer, handle(), key, history_.add(from_top, next.age));
    const Fence drawn = fence_after(*context.stream);
    context.pace();
    next_.reset();
    note_drawing(next.buffer->handle, drawn);

    if (changed != whole) {
        is_partial_ = true;
        const android_native_rect_t upwards{changed.left, changed.bottom, changed.right,
                                            changed.top};
        window_->perform(window_.get(), NATIVE_WINDOW_SET_SURFACE_DAMAGE, &upwards, std::size_t{1});
    }
    const int status = window_->queueBuffer(window_.get(), next.buffer.get(), drawn.duplicate());
    if (std::exchange(has_presentation_time_, false)) {
        window_->perform(window_.get(), NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP,
                         NATIVE_WINDOW_TIMESTAMP_AUTO);
    }
    egl::require(status == 0, kBadNative);
}

}  // namespace goldpipe::guest::android
