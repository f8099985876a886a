// A gbm_bo, and the device that has a handle for it. Everything here throws Errno.
#pragma once

#include <map>
#include <mutex>

#include "gralloc_goldfish/gbm/abi.h"
#include "gralloc_goldfish/window/dma_buffer.h"

namespace goldpipe::gbm {

class Device : public gbm_device {
public:
    explicit Device(const gbm_device& abi) : gbm_device(abi) {}

    /// The kernel gives a node one handle for each dma-buf, however often that is imported.
    std::uint32_t open_handle(int dma_buf);
    void close_handle(std::uint32_t handle) noexcept;

private:
    std::mutex mutex_;  ///< Guards the counts, and the handles that they count.
    std::map<std::uint32_t, int> users_;
};

class BufferObject : public NativeBuffer {
public:
    BufferObject(Device& device, android::DmaBuffer dma_buffer, std::uint64_t its_modifier);
    BufferObject(const BufferObject&) = delete;
    BufferObject& operator=(const BufferObject&) = delete;
    ~BufferObject();

    static BufferObject& of(gbm_bo* buffer) {
        return static_cast<BufferObject&>(*reinterpret_cast<NativeBuffer*>(buffer));
    }

    /// A copy of an area in the guest's memory, with no gaps between its rows.
    struct View {
        Rect area;
        bool is_written;
        std::vector<std::byte> rows;
    };
    [[nodiscard]] View map(const Rect& area, bool is_written) const;
    /// The host has what was written when this returns.
    void unmap(View& view) const;
    /// From the start of its first row.
    void write(std::span<const std::byte> bytes) const;

    const android::DmaBuffer buffer;
    const std::uint64_t modifier;

private:
    enum class Direction { kToView, kToHost };

    [[nodiscard]] std::size_t pixel_size() const { return abi.stride / abi.width; }
    void copy(const Rect& area, std::byte* rows, Direction direction) const;
};

}  // namespace goldpipe::gbm
