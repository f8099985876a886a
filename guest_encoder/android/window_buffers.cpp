#include "guest_encoder/android/window_buffers.h"

#include "gralloc_goldfish/hardware/gralloc.h"
#include "gralloc_goldfish/window/counted.h"
#include "gralloc_goldfish/window/native_window.h"

// A program's own window may know few of the operations, so those that are hints go unchecked.

namespace goldpipe::guest::android {

using namespace goldpipe::android;

constexpr EGLint kBadNative = egl::WindowSurface::kBadNative;

WindowBuffers::WindowBuffers(std::shared_ptr<ANativeWindow> window, int pixel_format)
    : window_(std::move(window)) {
    egl::require(pixel_format != 0, EGL_BAD_MATCH);
    // Android's loader connects the window before it calls the driver, and disconnects it too.
    const int status =
        window_->perform(window_.get(), NATIVE_WINDOW_API_CONNECT, NATIVE_WINDOW_API_EGL);
    egl::require(status == 0 || status == -EINVAL, kBadNative);
    has_connected_ = status == 0;
    window_->perform(window_.get(), NATIVE_WINDOW_SET_BUFFERS_FORMAT, pixel_format);
    window_->perform(window_.get(), NATIVE_WINDOW_SET_USAGE, GRALLOC_USAGE_HW_RENDER);
    window_->setSwapInterval(window_.get(), 1);
}

int WindowBuffers::query_window(int what) const {
    int value = 0;
    return window_->query(window_.get(), what, &value) == 0 ? value : 0;
}

void WindowBuffers::cancel() {
    swap_counts_.clear();  // Its buffers are about to be replaced.
    if (const auto next = std::exchange(next_, {})) {
        window_->cancelBuffer(window_.get(), next->buffer.get(), next->fence.duplicate());
    }
}

void WindowBuffers::disconnect(ANativeWindow& window) {
    if (has_connected_.exchange(false))
        window.perform(&window, NATIVE_WINDOW_API_DISCONNECT, NATIVE_WINDOW_API_EGL);
}

void WindowBuffers::let_go() {
    if (!window_) return;
    cancel();
    disconnect(*window_);
    window_.reset();
}

void WindowBuffers::interrupt() {
    if (const std::shared_ptr<ANativeWindow> window = interruptible_.lock()) disconnect(*window);
}

void WindowBuffers::set_swap_interval(EGLint interval) {
    window_->setSwapInterval(window_.get(), std::max(window_->minSwapInterval,
                                                     std::min(interval, window_->maxSwapInterval)));
}

Extent WindowBuffers::next_size() const {
    // Only goldpipe's own windows tell of a size that their producer has asked for.
    const Extent exact{query_window(kNextBufferWidth), query_window(kNextBufferHeight)};
    return exact != Extent() ? exact
                             : Extent{query_window(NATIVE_WINDOW_DEFAULT_WIDTH),
                                      query_window(NATIVE_WINDOW_DEFAULT_HEIGHT)};
}

std::optional<wire::Extent> WindowBuffers::measure() {
    const Extent size = next_size();
    if (next_ && next_->window_size != size) cancel();
    if (!next_) {
        ANativeWindowBuffer* buffer = nullptr;
        int fence = -1;
        const int status = window_->dequeueBuffer(window_.get(), &buffer, &fence);
        egl::require(status != -ENOMEM, EGL_BAD_ALLOC);
        if (status != 0) return std::nullopt;

        next_ = {retain(buffer), Fence(Descriptor(fence)),
                 is_partial_ ? query_window(NATIVE_WINDOW_BUFFER_AGE) : 0, size};
    }
    return extent_of(*next_->buffer);
}

GraphicBuffer WindowBuffers::present(Context& context, wire::Handle surface, const Rect& damage) {
    egl::require(next_ || measure(), kBadNative);
    const wire::BufferKey key = describe(next_->buffer->handle).key;
    const Next next = *next_;
    const Rect whole = Rect::of(extent_of(*next.buffer));
    const Rect changed = damage & whole;
    const Rect from_top{changed.left, whole.bottom - changed.bottom, changed.right,
                        whole.bottom - changed.top};

    Stream& stream = *context.stream;
    stream.hold_until(next.fence);
    message::SwapToBuffer(stream, surface, key, history_.add(from_top, next.age));
    const bool takes_no_fence = (next.buffer->usage & kDmaBufUsage) != 0;
    const Fence drawn = takes_no_fence ? Fence() : stream.fence_after();
    context.pace(stream.connection.timelines->of_buffer(key).get());
    if (takes_no_fence) {
        stream.flush();
        swap_counts_.try_emplace(key, *next.buffer).first->second.add();
        stream.await_previous_pace();
    }
    next_.reset();

    const std::int64_t time = presentation_time_.exchange(NATIVE_WINDOW_TIMESTAMP_AUTO);
    if (time != NATIVE_WINDOW_TIMESTAMP_AUTO)
        window_->perform(window_.get(), NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP, time);
    if (changed != whole) {
        is_partial_ = true;
        const android_native_rect_t upwards{changed.left, changed.bottom, changed.right,
                                            changed.top};
        window_->perform(window_.get(), NATIVE_WINDOW_SET_SURFACE_DAMAGE, &upwards, std::size_t{1});
    }
    const int status = window_->queueBuffer(window_.get(), next.buffer.get(), drawn.duplicate());
    if (time != NATIVE_WINDOW_TIMESTAMP_AUTO) {
        window_->perform(window_.get(), NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP,
                         NATIVE_WINDOW_TIMESTAMP_AUTO);
    }
    egl::require(status == 0 && measure(), kBadNative);
    return next.buffer;
}

}  // namespace goldpipe::guest::android
