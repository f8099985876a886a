// libgoldpipe_window, which goldpipe/window.h declares.

#include <bit>
#include <system_error>

#include "goldpipe/window.h"
#include "gralloc_goldfish/hardware/status.h"
#include "gralloc_goldfish/window/native_window.h"

namespace goldpipe::window {
namespace {

using namespace android;

wire::BufferShape shape_of(const Description& description) {
    return {{description.width, description.height},
            PixelFormat{description.format},
            static_cast<std::uint32_t>(description.usage)};
}

class QueueConsumer final : public Consumer {
public:
    QueueConsumer(const Description& description, std::function<void()> on_frame)
        : window_(retain(
              new NativeWindow({shape_of(description)}, {.on_frame = std::move(on_frame)}))) {}
    ~QueueConsumer() override { window_->queue.abandon(); }

    ANativeWindow* window() override { return window_.get(); }
    void resize(int width, int height) override { window_->resize({width, height}); }

    std::optional<Frame> acquire() override {
        const std::optional<BufferQueue::Frame> frame = window_->queue.acquire();
        if (!frame) return std::nullopt;
        const std::lock_guard lock(mutex_);
        acquired_[frame->buffer.get()] = frame->slot;
        const Presentation& shown = frame->presentation;
        return Frame{frame->buffer.get(),
                     frame->fence.duplicate(),
                     std::bit_cast<android_native_rect_t>(shown.crop),
                     std::bit_cast<android_native_rect_t>(shown.damage),
                     static_cast<int>(shown.transform),
                     shown.dataspace,
                     shown.timestamp};
    }

    int release(const ANativeWindowBuffer* buffer, int fence) override {
        Descriptor owned(fence);
        return status_of([&] {
            const std::lock_guard lock(mutex_);
            const auto entry = acquired_.extract(buffer);
            require(!entry.empty());
            window_->queue.release(entry.mapped(), Fence(std::move(owned)));
        });
    }

private:
    const std::shared_ptr<NativeWindow> window_;
    std::mutex mutex_;
    std::map<const ANativeWindowBuffer*, int> acquired_;  ///< Their slots.
};

}  // namespace

std::unique_ptr<Consumer> createWindow(const Description& description,
                                       std::function<void()> on_frame) {
    return std::make_unique<QueueConsumer>(description, std::move(on_frame));
}

std::shared_ptr<ANativeWindowBuffer> createBuffer(const Description& description) {
    try {
        return allocate_buffer(shape_of(description));
    } catch (const Errno& error) {
        throw std::system_error(error.number, std::generic_category(), "cannot allocate a buffer");
    }
}

}  // namespace goldpipe::window
