// gralloc.goldfish.so: the entry points of gralloc 0.3.

#include <cstdarg>
#include <string_view>

#include "gralloc_goldfish/gralloc/devices.h"
#include "gralloc_goldfish/gralloc/registry.h"

namespace goldpipe::android {
namespace {

using Self = gralloc_module_t::Self;

std::shared_ptr<Buffer> find(buffer_handle_t handle) {
    return Registry::instance().find(handle);
}

int open(const hw_module_t* module, const char* id, hw_device_t** device) {
    return status_of([&] {
        const std::string_view name = id != nullptr ? id : "";
        require(device != nullptr &&
                (name == GRALLOC_HARDWARE_GPU0 || name == GRALLOC_HARDWARE_FB0));
        *device =
            name == GRALLOC_HARDWARE_GPU0 ? open_allocator(*module) : open_framebuffer(*module);
    });
}

int register_buffer(Self, buffer_handle_t handle) {
    return status_of([&] { Registry::instance().add(handle); });
}

int unregister_buffer(Self, buffer_handle_t handle) {
    return status_of([&] { Registry::instance().remove(handle); });
}

/// Android takes an area of all zeros for the whole buffer.
std::byte* lock_area(Buffer& buffer, int usage, const Rect& area, Descriptor fence) {
    Fence(std::move(fence)).wait();
    return buffer.lock(usage, area == Rect() ? Rect::of(buffer.facts.shape.extent) : area);
}

int lock_async(Self, buffer_handle_t handle, int usage, int x, int y, int w, int h, void** pixels,
               int fence) {
    Descriptor owned(fence);
    return status_of([&] {
        const std::shared_ptr<Buffer> buffer = find(handle);
        // A program cannot know the layout of the flexible format without lock_ycbcr.
        require(pixels != nullptr && buffer->facts.shape.format != PixelFormat::kYcbcr420);
        *pixels = lock_area(*buffer, usage, Rect::at(x, y, w, h), std::move(owned));
    });
}

int lock_async_ycbcr(Self, buffer_handle_t handle, int usage, int x, int y, int w, int h,
                     android_ycbcr* planes, int fence) {
    Descriptor owned(fence);
    return status_of([&] {
        const std::shared_ptr<Buffer> buffer = find(handle);
        require(planes != nullptr && buffer->layout.is_yuv());
        std::byte* const start = lock_area(*buffer, usage, Rect::at(x, y, w, h), std::move(owned));
        const BufferLayout::Chroma& chroma = buffer->layout.chroma();
        *planes = {start,
                   start + chroma.cb,
                   start + chroma.cr,
                   buffer->layout.planes()[0].row_size,
                   chroma.row_size,
                   chroma.step};
    });
}

int lock(Self self, buffer_handle_t handle, int usage, int x, int y, int w, int h, void** pixels) {
    return lock_async(self, handle, usage, x, y, w, h, pixels, -1);
}

int lock_ycbcr(Self self, buffer_handle_t handle, int usage, int x, int y, int w, int h,
               android_ycbcr* planes) {
    return lock_async_ycbcr(self, handle, usage, x, y, w, h, planes, -1);
}

int unlock(Self, buffer_handle_t handle) {
    return status_of([&] { find(handle)->unlock().wait(); });
}

int unlock_async(Self, buffer_handle_t handle, int* fence) {
    return status_of([&] {
        require(fence != nullptr);
        *fence = find(handle)->unlock().duplicate();
    });
}

void perform_on(buffer_handle_t handle, int operation, std::va_list& arguments) {
    switch (operation) {
    case kDescribe: *va_arg(arguments, BufferFacts*) = find(handle)->facts; return;
    case kSetDataspace: return find(handle)->set_dataspace(va_arg(arguments, int));
    default: {
        const Upload& rows = *va_arg(arguments, const Upload*);
        *va_arg(arguments, int*) = find(handle)->upload(rows).duplicate();
    }
    }
}

int perform(Self, int operation, ...) {
    if (operation < kDescribe || operation > kUpload) return -EINVAL;
    std::va_list arguments;
    va_start(arguments, operation);
    const buffer_handle_t handle = va_arg(arguments, buffer_handle_t);
    const int status = status_of([&] { perform_on(handle, operation, arguments); });
    va_end(arguments);
    return status;
}

std::int32_t transport_size(Self, buffer_handle_t handle, std::uint32_t* fds, std::uint32_t* ints) {
    return status_of([&] {
        require(find(handle) && fds != nullptr && ints != nullptr);
        *fds = Handle::kFds;
        *ints = Handle::kInts;
    });
}

std::int32_t validate_size(Self, buffer_handle_t handle, std::uint32_t width, std::uint32_t height,
                           std::int32_t format, int /*usage*/, std::uint32_t stride) {
    return status_of([&] {
        const std::shared_ptr<Buffer> buffer = find(handle);
        const wire::BufferShape& shape = buffer->facts.shape;
        require(PixelFormat{format} == shape.format ||
                format == HAL_PIXEL_FORMAT_IMPLEMENTATION_DEFINED);
        require(std::cmp_less_equal(width, shape.extent.width) &&
                std::cmp_less_equal(height, shape.extent.height) &&
                std::cmp_equal(stride, buffer->layout.stride()));
    });
}

hw_module_methods_t methods{open};

}  // namespace

extern "C" {
[[gnu::visibility("default")]] constinit gralloc_module_t HMI{
    .common = {HARDWARE_MODULE_TAG, 0x0003, 0x0100, GRALLOC_HARDWARE_MODULE_ID,
               "goldpipe's buffer allocator", "goldpipe", &methods},
    .registerBuffer = register_buffer,
    .unregisterBuffer = unregister_buffer,
    .lock = lock,
    .unlock = unlock,
    .perform = perform,
    .lock_ycbcr = lock_ycbcr,
    .lockAsync = lock_async,
    .unlockAsync = unlock_async,
    .lockAsync_ycbcr = lock_async_ycbcr,
    .getTransportSize = transport_size,
    .validateBufferSize = validate_size,
};
}

}  // namespace goldpipe::android
