// Passes buffers from a producer to a consumer and back. A slot is free, dequeued (the producer's),
// queued, or acquired (the consumer's). Any thread may call anything, and failures throw Errno.
#pragma once

#include <array>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>

#include "gralloc_goldfish/window/graphic_buffer.h"
#include "transport/guest/fence.h"

namespace goldpipe::android {

/// How a frame is to be shown.
struct Presentation {
    Rect crop;  ///< Empty for the whole buffer.
    Transform transform = Transform::kNone;
    int scaling_mode = NATIVE_WINDOW_SCALING_MODE_FREEZE;
    int dataspace = HAL_DATASPACE_UNKNOWN;
    Rect damage = kEverywhere;  ///< What differs from the frame before.
    std::int64_t timestamp = NATIVE_WINDOW_TIMESTAMP_AUTO;
};

class BufferQueue {
public:
    static constexpr int kSlotCount = 64;
    static constexpr int kDefaultBufferCount = 3;

    struct Dequeued {
        int slot;
        GraphicBuffer buffer;
        Fence fence;  ///< The producer must not write before it signals.
        int age;      ///< How many frames ago it was queued, or 0 if its contents are undefined.
    };

    struct Frame {
        int slot;
        GraphicBuffer buffer;
        Fence fence;  ///< The consumer must not read before it signals.
        Presentation presentation;
        bool is_droppable;  ///< It was queued in async mode.
    };

    /// These are called on the producer's thread, with the queue unlocked.
    struct Hooks {
        std::function<GraphicBuffer(const wire::BufferShape&)> allocate = allocate_buffer;
        std::function<void()> on_frame;
        /// For a consumer with no thread: releases what it can, waiting up to the timeout for news.
        std::function<void(Fence::Timeout)> collect_releases;
    };

    explicit BufferQueue(Hooks hooks) : hooks_(std::move(hooks)) {}

    // The producer's side. Nothing can be dequeued unless an API is connected.
    void connect(int api);
    /// Takes back what was dequeued and drops what was queued.
    void disconnect(int api);
    /// 2 for double buffering, 3 for triple, and so on. Buffers are allocated only when needed.
    void set_buffer_count(int count);
    /// In async mode a frame replaces one that still waits, and there is one more buffer for that.
    void set_async(bool is_async);
    Dequeued dequeue(const wire::BufferShape& shape, Fence::Timeout timeout);
    void queue(int slot, Fence fence, Presentation presentation);
    void cancel(int slot, Fence fence);

    // The consumer's side.
    /// The oldest queued frame.
    std::optional<Frame> acquire();
    void release(int slot, Fence fence);
    /// The consumer has gone, and the producer's calls fail from now on.
    void abandon();

    struct Summary {
        int api;  ///< 0 for none.
        int queued;
        bool is_async;
        bool is_abandoned;
    };
    [[nodiscard]] Summary summary() const;

private:
    enum class State { kFree, kDequeued, kQueued, kAcquired };

    struct Slot {
        State state = State::kFree;
        GraphicBuffer buffer;
        wire::BufferShape shape;  ///< As it was asked for.
        Fence fence;
        std::uint64_t frame = 0;  ///< The number of the frame that it holds, if it holds one.
    };

    Slot& slot_in(int index, State state);
    [[nodiscard]] int count(State state) const;
    [[nodiscard]] int limit() const;
    void require_producer() const;
    /// The free slot to use next, if the limit allows one.
    Slot* choose_slot();
    Slot& wait_for_slot(std::unique_lock<std::mutex>& lock, Fence::Timeout timeout);
    void set_free(Slot& slot, Fence fence);
    void drop_spare_buffers();

    const Hooks hooks_;
    mutable std::mutex mutex_;
    std::condition_variable freed_;
    std::array<Slot, kSlotCount> slots_;
    std::deque<Frame> queued_;
    std::uint64_t frames_ = 0;
    int buffer_count_ = kDefaultBufferCount;
    int api_ = 0;
    bool has_queued_ = false;  ///< Since the API connected or the count changed.
    bool is_async_ = false;
    bool is_abandoned_ = false;
};

}  // namespace goldpipe::android
