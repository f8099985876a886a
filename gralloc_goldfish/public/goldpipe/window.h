// libgoldpipe_window: an ANativeWindow whose frames the program consumes itself, and buffers.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "goldpipe/android/window.h"

namespace goldpipe::window {

struct Frame {
    ANativeWindowBuffer* buffer;  ///< Good until it is released.
    int fence;  ///< Signals when the picture is finished, or is -1. The consumer closes it.
    android_native_rect_t crop;    ///< Empty for the whole buffer.
    android_native_rect_t damage;  ///< Holds all that differs from the last acquired frame.
    int transform;
    int dataspace;
    std::int64_t timestamp;
};

/// The consumer's side of a BufferQueue. Once it has gone, the producer's calls give -ENODEV.
class Consumer {
public:
    virtual ~Consumer() = default;
    /// The producer's side. Its reference count can keep it for longer than the consumer.
    virtual ANativeWindow* window() = 0;
    virtual void resize(int width, int height) = 0;
    /// The oldest queued frame, if there is one. It never waits.
    virtual std::optional<Frame> acquire() = 0;
    /// Takes `fence`, which signals when the consumer has finished reading. 0 or a negated errno.
    virtual int release(const ANativeWindowBuffer* buffer, int fence) = 0;
};

struct Description {
    int width = 1;
    int height = 1;
    int format = HAL_PIXEL_FORMAT_RGBA_8888;
    int usage = GRALLOC_USAGE_HW_TEXTURE;
};

/// `on_frame` runs on the producer's thread, each time that it queues one.
[[gnu::visibility("default")]] std::unique_ptr<Consumer> createWindow(
    const Description& description, std::function<void()> on_frame = {});

/// Throws std::system_error.
[[gnu::visibility("default")]] std::shared_ptr<ANativeWindowBuffer> createBuffer(
    const Description& description);

}  // namespace goldpipe::window
