#include "gralloc_goldfish/gbm/buffer_object.h"

#include <libdrm/drm.h>

#include <cstring>

#include "gralloc_goldfish/hardware/gralloc.h"
#include "transport/pipe/virtio_gpu_pipe.h"

namespace goldpipe::gbm {

using android::check;
using android::gralloc;
using android::require;

std::uint32_t Device::open_handle(int dma_buf) {
    const std::lock_guard lock(mutex_);
    drm_prime_handle request{.fd = dma_buf};
    if (!virtio::ask(fd, DRM_IOCTL_PRIME_FD_TO_HANDLE, request)) throw Errno{errno};
    ++users_[request.handle];
    return request.handle;
}

void Device::close_handle(std::uint32_t handle) noexcept {
    const std::lock_guard lock(mutex_);
    const auto entry = users_.find(handle);
    if (--entry->second != 0) return;
    users_.erase(entry);
    drm_gem_close request{.handle = handle};
    virtio::ask(fd, DRM_IOCTL_GEM_CLOSE, request);
}

BufferObject::BufferObject(Device& device, android::DmaBuffer dma_buffer,
                           std::uint64_t its_modifier)
    : NativeBuffer{}, buffer(std::move(dma_buffer)), modifier(its_modifier) {
    native = buffer.buffer.get();
    abi.device = &device;
    abi.width = native->width;
    abi.height = native->height;
    abi.stride = buffer.stride();
    abi.format = buffer.format->code;
    abi.handle.u64 = device.open_handle(buffer.file());
}

BufferObject::~BufferObject() {
    static_cast<Device*>(abi.device)->close_handle(abi.handle.u32);
}

void BufferObject::copy(const Rect& area, std::byte* rows, Direction direction) const {
    const bool is_to_host = direction == Direction::kToHost;
    void* start = nullptr;
    check(gralloc().lock(&gralloc(), native->handle,
                         is_to_host ? GRALLOC_USAGE_SW_WRITE_OFTEN : GRALLOC_USAGE_SW_READ_OFTEN,
                         area.left, area.top, area.width(), area.height(), &start));
    const std::size_t length = area.width() * pixel_size();
    for (std::size_t y = area.top; std::cmp_less(y, area.bottom); ++y, rows += length) {
        std::byte* const row =
            static_cast<std::byte*>(start) + y * abi.stride + area.left * pixel_size();
        std::byte* const to = is_to_host ? row : rows;
        std::memcpy(to, is_to_host ? rows : row, length);
        for (std::size_t x = 0; buffer.format->is_exchanged && x < length; x += 4)
            std::swap(to[x], to[x + 2]);
    }
    check(gralloc().unlock(&gralloc(), native->handle));
}

BufferObject::View BufferObject::map(const Rect& area, bool is_written) const {
    require(!area.is_empty() && Rect::of(android::extent_of(*native)).contains(area));
    View view{area, is_written,
              std::vector<std::byte>(pixel_size() * area.width() * area.height())};
    copy(area, view.rows.data(), Direction::kToView);
    return view;
}

void BufferObject::unmap(View& view) const {
    if (view.is_written) copy(view.area, view.rows.data(), Direction::kToHost);
}

void BufferObject::write(std::span<const std::byte> bytes) const {
    require(bytes.size() <= std::size_t{abi.stride} * abi.height);
    if (bytes.empty()) return;
    View view = map(Rect::at(0, 0, abi.width, (bytes.size() - 1) / abi.stride + 1), true);
    std::ranges::copy(bytes, view.rows.data());
    unmap(view);
}

}  // namespace goldpipe::gbm
