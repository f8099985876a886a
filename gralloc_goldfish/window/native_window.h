// An ANativeWindow on the producer's side of a BufferQueue.
#pragma once

#include <cstdarg>
#include <map>

#include "gralloc_goldfish/window/buffer_queue.h"
#include "gralloc_goldfish/window/counted.h"
#include "gralloc_goldfish/window/damage_history.h"

namespace goldpipe::android {

/// For `query`, beside Android's: the size that the next buffer will have.
enum PrivateQuery : int { kNextBufferWidth = 0x67700001, kNextBufferHeight };

/// A consumer with no thread derives from it, and lives as long as the producer keeps the window.
class NativeWindow : public Counted<ANativeWindow, ANDROID_NATIVE_WINDOW_MAGIC> {
public:
    struct Defaults {
        wire::BufferShape shape;  ///< Its usage is the consumer's, and is added to the producer's.
        bool is_format_fixed = false;
        bool is_composed = false;
    };

    NativeWindow(const Defaults& defaults, BufferQueue::Hooks hooks);

    /// The window's own size, which buffers have unless the producer asks for another.
    void resize(Extent extent);
    [[nodiscard]] Extent extent() const;

    BufferQueue queue;

private:
    template <auto Method, typename... Arguments>
    static int entry(ANativeWindow* window, Arguments... arguments);
    static int perform_entry(ANativeWindow* window, int operation, ...);

    void on_dequeue(ANativeWindowBuffer** buffer, int* fence);
    void on_queue(ANativeWindowBuffer* buffer, int fence);
    void on_cancel(ANativeWindowBuffer* buffer, int fence);
    void on_query(int what, int* value) const;
    void on_perform(int operation, std::va_list& arguments);
    void set(int operation, std::va_list& arguments);
    void set_damage(const android_native_rect_t* rects, std::size_t count);
    void disconnect(int api);
    void lock_pixels(ANativeWindow_Buffer* pixels, android_native_rect_t* dirty);
    void unlock_and_post();

    /// The caller holds the lock for these.
    [[nodiscard]] wire::BufferShape next_shape() const;
    [[nodiscard]] int slot_of(const ANativeWindowBuffer* buffer) const;

    /// What the producer has asked for. Zero stands for the default.
    struct Requests {
        Extent buffer_size;
        int format = 0;
        std::uint32_t usage = 0;
        Presentation presentation;  ///< Its damage has y upwards, until a buffer is known.
    };

    mutable std::mutex mutex_;  ///< Never held while waiting for the queue.
    Defaults defaults_;
    Requests requests_;
    Extent user_size_;
    Fence::Timeout timeout_;
    std::map<const ANativeWindowBuffer*, int> dequeued_;  ///< Their slots.
    int age_ = 0;
    ANativeWindowBuffer* locked_ = nullptr;
    DamageHistory posts_;
};

}  // namespace goldpipe::android
