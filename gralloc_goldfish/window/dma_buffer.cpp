#include "gralloc_goldfish/window/dma_buffer.h"

#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "gralloc_goldfish/gralloc/handle.h"
#include "gralloc_goldfish/hardware/gralloc.h"
#include "transport/guest/route.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/virtio_gpu_pipe.h"

namespace goldpipe::android {
namespace {

/// Whoever imports a dma-buf may do anything with it.
constexpr std::uint32_t kEveryUsage = GRALLOC_USAGE_HW_TEXTURE | GRALLOC_USAGE_HW_RENDER |
                                      GRALLOC_USAGE_HW_COMPOSER | GRALLOC_USAGE_SW_READ_OFTEN |
                                      GRALLOC_USAGE_SW_WRITE_OFTEN | kDmaBufUsage;

std::shared_ptr<wire::BufferLabel> map_label(int file, int protection) {
    struct statfs system {};
    struct stat status {};
    require(::fstatfs(file, &system) == 0 && system.f_type == DMA_BUF_MAGIC &&
                ::fstat(file, &status) == 0,
            EBADF);
    // All of it, since the kernel's driver pays no heed to an offset.
    const auto size = static_cast<std::size_t>(status.st_size);
    void* const start = ::mmap(nullptr, size, protection, MAP_SHARED, file, 0);
    require(start != MAP_FAILED, ENOTSUP);
    return {reinterpret_cast<wire::BufferLabel*>(static_cast<std::byte*>(start) + size) - 1,
            [start, size](wire::BufferLabel*) { ::munmap(start, size); }};
}

wire::BufferLabel read_label(int file) {
    const wire::BufferLabel label = *map_label(file, PROT_READ);
    require(
        label.magic == wire::BufferLabel::kMagic && find_drm_format(label.drm_format) != nullptr,
        ENOTSUP);
    return label;
}

DmaBuffer adopt(Descriptor file, const wire::BufferLabel& label) {
    require(static_cast<bool>(file), EMFILE);
    return {import_buffer(std::move(file), Handle::integers_for(label.key)),
            find_drm_format(label.drm_format)};
}

}  // namespace

std::shared_ptr<const Descriptor> gpu_device() {
    if (guest::route() != guest::Route::kHost) return nullptr;
    const std::shared_ptr<guest::Connection> connection = guest::connect();
    const Descriptor* const node = connection->device();
    return node != nullptr ? std::shared_ptr<const Descriptor>(connection, node) : nullptr;
}

DmaBuffer DmaBuffer::allocate(Extent extent, const DrmFormat& format, Writers writers) {
    const std::optional<BufferLayout> layout = BufferLayout::of(format.pixels, extent);
    require(layout.has_value());
    const std::shared_ptr<const Descriptor> node = gpu_device();
    require(node != nullptr, ENODEV);

    // Compositors refuse a dma-buf that is too short for its rows.
    const std::size_t page = ::getpagesize();
    const std::size_t size = (layout->size() + sizeof(wire::BufferLabel) + page - 1) / page * page;
    // Without that usage the host may keep an alpha channel, and so the layout of its screen.
    const std::uint32_t usage =
        kEveryUsage & ~(writers == Writers::kSwaps ? +GRALLOC_USAGE_HW_TEXTURE : 0U);
    const wire::BufferLabel wish{.shape = {extent, format.pixels, usage},
                                 .drm_format = format.code};
    Descriptor file = virtio::make_dma_buf(*node, size, bytes_of(wish));
    const wire::BufferLabel label = read_label(file.get());
    require(label.key != wire::BufferKey{}, ENOMEM);
    return adopt(std::move(file), label);
}

DmaBuffer DmaBuffer::import(const Description& description) {
    const wire::BufferLabel label = read_label(description.file);
    require(is_usable_modifier(description.modifier), ENOTSUP);
    DmaBuffer found = adopt(Descriptor::copy_of(description.file), label);
    const DrmFormat* const wanted = find_drm_format(description.format);
    require(description.extent == extent_of(*found.buffer) && wanted != nullptr &&
            wanted->opaque_code == found.format->opaque_code);
    require(description.offset == 0 && description.stride == found.stride(), ERANGE);
    return found;
}

DmaBuffer DmaBuffer::of(GraphicBuffer buffer) {
    const wire::BufferLabel label = read_label(parts_of(buffer->handle).front());
    return {std::move(buffer), find_drm_format(label.drm_format)};
}

SwapCount::SwapCount(const ANativeWindowBuffer& buffer)
    : label_(map_label(parts_of(buffer.handle).front(), PROT_READ | PROT_WRITE)) {}

std::uint32_t DmaBuffer::stride() const {
    return BufferLayout::of(PixelFormat{buffer->format}, extent_of(*buffer))
        .value()
        .planes()[0]
        .row_size;
}

}  // namespace goldpipe::android
