// Buffers whose anchor is a dma-buf: a resource of a VM's GPU device that stands for a colour
// buffer. KMS can scan one out, and any process can import one, with no pixel in the guest.
#pragma once

#include "gralloc_goldfish/window/drm_formats.h"
#include "gralloc_goldfish/window/graphic_buffer.h"
#include "transport/wire/buffer_label.h"

namespace goldpipe::android {

/// A usage bit of ours. Such a buffer is handed on with no fence, so whoever draws into it either
/// waits until the host has taken the commands, or counts them in a SwapCount.
inline constexpr std::uint32_t kDmaBufUsage = 0x40000000;

/// The render node through which this process reaches its renderer. Null if that is another way.
/// Throws std::runtime_error.
std::shared_ptr<const Descriptor> gpu_device();

struct DmaBuffer {
    /// A dma-buf, as a program describes it.
    struct Description {
        int file = -1;
        Extent extent;
        std::uint32_t format = 0;
        std::int64_t offset = 0;
        std::int64_t stride = 0;
        std::uint64_t modifier = DRM_FORMAT_MOD_INVALID;
    };

    /// A window's buffer is written only by swaps, which leave an opaque format's alpha at one.
    enum class Writers { kAny, kSwaps };

    /// Throws Errno.
    static DmaBuffer allocate(Extent extent, const DrmFormat& format,
                              Writers writers = Writers::kAny);
    /// The file remains the caller's. Throws Errno: EBADF if it is no dma-buf, ENOTSUP if it or its
    /// modifier is not ours, EINVAL for another size or format, and ERANGE for another layout.
    static DmaBuffer import(const Description& description);
    /// For a buffer that has kDmaBufUsage. Throws Errno.
    static DmaBuffer of(GraphicBuffer buffer);

    [[nodiscard]] int file() const { return parts_of(buffer->handle).front(); }
    [[nodiscard]] std::uint32_t stride() const;

    GraphicBuffer buffer;
    const DrmFormat* format;
};

/// The count of swaps in a dma-buf's label. It keeps the dma-buf alive.
class SwapCount {
public:
    /// For a buffer that has kDmaBufUsage. Throws Errno.
    explicit SwapCount(const ANativeWindowBuffer& buffer);

    /// After one has been sent, and before the buffer is handed on.
    void add() const { __atomic_add_fetch(&label_->swaps, 1, __ATOMIC_RELEASE); }

private:
    std::shared_ptr<wire::BufferLabel> label_;
};

}  // namespace goldpipe::android
