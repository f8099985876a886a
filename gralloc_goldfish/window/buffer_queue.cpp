#include "gralloc_goldfish/window/buffer_queue.h"

#include <algorithm>

#include "gralloc_goldfish/hardware/status.h"

// The errors are those of Android's BufferQueue: EINVAL for BAD_VALUE, ENODEV for NO_INIT, ENOSYS
// for INVALID_OPERATION and ETIMEDOUT for TIMED_OUT.

namespace goldpipe::android {

BufferQueue::Slot& BufferQueue::slot_in(int index, State state) {
    require(index >= 0 && index < kSlotCount && slots_[index].state == state);
    return slots_[index];
}

int BufferQueue::count(State state) const {
    return std::ranges::count(slots_, state, &Slot::state);
}

int BufferQueue::limit() const {
    return std::min(buffer_count_ + is_async_, kSlotCount);
}

void BufferQueue::require_producer() const {
    require(!is_abandoned_ && api_ != 0, ENODEV);
}

void BufferQueue::connect(int api) {
    const std::lock_guard lock(mutex_);
    require(!is_abandoned_, ENODEV);
    require(api_ == 0 && api >= NATIVE_WINDOW_API_EGL && api <= NATIVE_WINDOW_API_CAMERA);
    api_ = api;
    has_queued_ = false;
}

void BufferQueue::disconnect(int api) {
    const std::lock_guard lock(mutex_);
    require(api_ != 0, ENODEV);
    require(api == api_);
    api_ = 0;
    queued_.clear();
    for (Slot& slot : slots_) {
        slot.frame = 0;
        if (slot.state != State::kAcquired) slot = {};
    }
    freed_.notify_all();
}

void BufferQueue::set_buffer_count(int buffer_count) {
    const std::lock_guard lock(mutex_);
    require(!is_abandoned_, ENODEV);
    require(buffer_count >= 2 && buffer_count <= kSlotCount);
    require(count(State::kDequeued) < buffer_count);
    buffer_count_ = buffer_count;
    has_queued_ = false;
    drop_spare_buffers();
}

void BufferQueue::set_async(bool is_async) {
    const std::lock_guard lock(mutex_);
    is_async_ = is_async;
    drop_spare_buffers();
}

void BufferQueue::drop_spare_buffers() {
    int spare =
        std::ranges::count_if(slots_, [](const Slot& slot) { return slot.buffer != nullptr; }) -
        limit();
    for (Slot& slot : slots_) {
        if (slot.state == State::kFree && slot.buffer && spare-- > 0) slot = {};
    }
    freed_.notify_all();
}

void BufferQueue::set_free(Slot& slot, Fence fence) {
    slot.state = State::kFree;
    slot.fence = std::move(fence);
    drop_spare_buffers();
}

BufferQueue::Slot* BufferQueue::choose_slot() {
    if (kSlotCount - count(State::kFree) >= limit()) return nullptr;
    // One that has a buffer, and of those the oldest, whose fence is likeliest to have signalled.
    return &*std::ranges::min_element(slots_, {}, [](const Slot& slot) {
        return std::tuple(slot.state != State::kFree, !slot.buffer, slot.frame);
    });
}

BufferQueue::Slot& BufferQueue::wait_for_slot(std::unique_lock<std::mutex>& lock,
                                              Fence::Timeout timeout) {
    const auto start = std::chrono::steady_clock::now();
    Fence::Timeout patience = std::chrono::nanoseconds(0);
    while (true) {
        if (hooks_.collect_releases) {
            lock.unlock();
            hooks_.collect_releases(patience);
            lock.lock();
        } else if (patience) {
            freed_.wait_for(lock, *patience);
        } else {
            freed_.wait(lock);
        }
        require_producer();
        // Once frames flow, the consumer keeps one buffer, and taking them all could never end.
        require(count(State::kDequeued) < buffer_count_ - has_queued_, ENOSYS);
        if (Slot* const slot = choose_slot()) return *slot;

        patience = timeout;
        if (timeout) *patience -= std::chrono::steady_clock::now() - start;
        require(!patience || patience->count() > 0, ETIMEDOUT);
    }
}

BufferQueue::Dequeued BufferQueue::dequeue(const wire::BufferShape& shape, Fence::Timeout timeout) {
    std::unique_lock lock(mutex_);
    Slot& slot = wait_for_slot(lock, timeout);
    if (!slot.buffer || slot.shape != shape || is_lost(*slot.buffer))
        slot = {.buffer = hooks_.allocate(shape), .shape = shape};
    slot.state = State::kDequeued;
    const int age = slot.frame != 0 ? static_cast<int>(frames_ + 1 - slot.frame) : 0;
    return {static_cast<int>(&slot - slots_.data()), slot.buffer, std::exchange(slot.fence, {}),
            age};
}

void BufferQueue::queue(int index, Fence fence, Presentation presentation) {
    std::unique_lock lock(mutex_);
    require_producer();
    Slot& slot = slot_in(index, State::kDequeued);
    require(presentation.crop.is_empty() ||
            Rect::of(slot.shape.extent).contains(presentation.crop));
    slot.state = State::kQueued;
    slot.frame = ++frames_;
    has_queued_ = true;
    if (!queued_.empty() && queued_.back().is_droppable) {
        const Frame dropped = std::move(queued_.back());
        queued_.pop_back();
        presentation.damage = presentation.damage | dropped.presentation.damage;
        set_free(slots_[dropped.slot], dropped.fence);
    }
    queued_.push_back({index, slot.buffer, std::move(fence), presentation, is_async_});
    lock.unlock();
    if (hooks_.on_frame) hooks_.on_frame();
}

void BufferQueue::cancel(int index, Fence fence) {
    const std::lock_guard lock(mutex_);
    require_producer();
    Slot& slot = slot_in(index, State::kDequeued);
    slot.frame = 0;  // It may have been drawn into.
    set_free(slot, std::move(fence));
}

std::optional<BufferQueue::Frame> BufferQueue::acquire() {
    const std::lock_guard lock(mutex_);
    if (queued_.empty()) return std::nullopt;
    Frame frame = std::move(queued_.front());
    queued_.pop_front();
    slots_[frame.slot].state = State::kAcquired;
    return frame;
}

void BufferQueue::release(int index, Fence fence) {
    const std::lock_guard lock(mutex_);
    set_free(slot_in(index, State::kAcquired), std::move(fence));
}

void BufferQueue::abandon() {
    const std::lock_guard lock(mutex_);
    is_abandoned_ = true;
    freed_.notify_all();
}

BufferQueue::Summary BufferQueue::summary() const {
    const std::lock_guard lock(mutex_);
    return {api_, static_cast<int>(queued_.size()), is_async_, is_abandoned_};
}

}  // namespace goldpipe::android
