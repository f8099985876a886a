#include "gralloc_goldfish/gbm/swap_chain.h"

#include "gralloc_goldfish/hardware/status.h"

namespace goldpipe::gbm {
namespace {

using android::BufferQueue;
using android::DmaBuffer;

/// As in Mesa. The queue has room for more, so that a swap never waits for the program.
constexpr int kMostLocked = 4;

}  // namespace

SwapChain::SwapChain(Device& device, Extent extent, const android::DrmFormat& format,
                     std::uint64_t modifier)
    : NativeSurface{{&device, static_cast<std::uint32_t>(extent.width),
                     static_cast<std::uint32_t>(extent.height), format.code}},
      format_(format),
      modifier_(modifier),
      window_(android::retain(new android::NativeWindow(
          {.shape = {extent, format.pixels}, .is_format_fixed = true},
          {.allocate =
               [&format](const wire::BufferShape& shape) {
                   return DmaBuffer::allocate(shape.extent, format, DmaBuffer::Writers::kSwaps)
                       .buffer;
               },
           .on_frame = [this] { take_frames(); }}))) {
    native = window_.get();
    window_->queue.set_buffer_count(BufferQueue::kSlotCount);
}

/// EGL may keep the window for longer, and its swaps fail from now on.
SwapChain::~SwapChain() {
    window_->queue.abandon();
}

SwapChain::Link::~Link() {
    if (object.abi.destroy_user_data != nullptr)
        object.abi.destroy_user_data(&object.abi, object.abi.user_data);
}

void SwapChain::take_frames() {
    while (std::optional<BufferQueue::Frame> frame = window_->queue.acquire()) {
        if (front_) window_->queue.release(front_->slot, {});
        front_ = std::move(frame);
    }
}

gbm_bo* SwapChain::lock_front() {
    android::require(front_.has_value());
    // Those that the queue has dropped.
    links_.remove_if([](const Link& each) { return each.object.buffer.buffer.use_count() == 1; });
    auto link = std::ranges::find(links_, front_->buffer.get(),
                                  [](const Link& each) { return each.object.native; });
    if (link == links_.end()) {
        link = links_.emplace(link, *static_cast<Device*>(abi.device),
                              DmaBuffer{front_->buffer, &format_}, modifier_);
    }
    link->locked_slot = front_->slot;
    front_.reset();
    return &link->object.abi;
}

void SwapChain::release(const gbm_bo* buffer) {
    const auto link =
        std::ranges::find(links_, buffer, [](const Link& each) { return &each.object.abi; });
    android::require(link != links_.end() && link->locked_slot);
    window_->queue.release(*std::exchange(link->locked_slot, std::nullopt), {});
}

bool SwapChain::has_free_buffers() const {
    return std::ranges::count_if(
               links_, [](const Link& each) { return each.locked_slot.has_value(); }) < kMostLocked;
}

}  // namespace goldpipe::gbm
