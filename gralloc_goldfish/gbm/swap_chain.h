// A gbm_surface: a window whose frames the program takes as gbm_bos. Everything here throws Errno.
#pragma once

#include <list>

#include "gralloc_goldfish/gbm/buffer_object.h"
#include "gralloc_goldfish/window/native_window.h"

namespace goldpipe::gbm {

/// As in Mesa, the program keeps two threads from using one at a time.
class SwapChain : public NativeSurface {
public:
    SwapChain(Device& device, Extent extent, const android::DrmFormat& format,
              std::uint64_t modifier);
    SwapChain(const SwapChain&) = delete;
    SwapChain& operator=(const SwapChain&) = delete;
    ~SwapChain();

    static SwapChain& of(gbm_surface* surface) {
        return static_cast<SwapChain&>(*reinterpret_cast<NativeSurface*>(surface));
    }

    /// The last frame, which can be taken once.
    gbm_bo* lock_front();
    void release(const gbm_bo* buffer);
    [[nodiscard]] bool has_free_buffers() const;

private:
    struct Link {
        Link(Device& device, android::DmaBuffer buffer, std::uint64_t modifier)
            : object(device, std::move(buffer), modifier) {}
        Link(const Link&) = delete;
        Link& operator=(const Link&) = delete;
        ~Link();

        BufferObject object;
        std::optional<int> locked_slot;
    };

    void take_frames();

    const android::DrmFormat& format_;
    const std::uint64_t modifier_;
    const std::shared_ptr<android::NativeWindow> window_;
    std::optional<android::BufferQueue::Frame> front_;
    std::list<Link> links_;
};

}  // namespace goldpipe::gbm
