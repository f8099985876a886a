// gpu0, which allocates buffers.

#include <cinttypes>
#include <cstdio>

#include "gralloc_goldfish/gralloc/devices.h"
#include "gralloc_goldfish/gralloc/registry.h"
#include "transport/guest/route.h"

namespace goldpipe::android {
namespace {

PixelFormat concrete_format(int format, int usage) {
    if (format != HAL_PIXEL_FORMAT_IMPLEMENTATION_DEFINED) return PixelFormat{format};
    const bool is_video =
        (usage & (GRALLOC_USAGE_HW_VIDEO_ENCODER | GRALLOC_USAGE_HW_CAMERA_MASK)) != 0;
    return is_video && (usage & GRALLOC_USAGE_HW_RENDER) == 0 ? PixelFormat::kNv12
                                                              : PixelFormat::kRgbx8888;
}

int impossible_usage(PixelFormat format, const BufferLayout& layout) {
    constexpr int kDrawn = GRALLOC_USAGE_HW_RENDER | GRALLOC_USAGE_HW_FB;
    constexpr int kSampled = GRALLOC_USAGE_HW_TEXTURE | GRALLOC_USAGE_HW_COMPOSER;
    // Nothing can be protected from a host that can take a screenshot.
    if (format == PixelFormat::kBlob) return GRALLOC_USAGE_PROTECTED | kDrawn | kSampled;
    return GRALLOC_USAGE_PROTECTED | (layout.is_yuv() ? kDrawn : 0);
}

int allocate(alloc_device_t* /*device*/, int width, int height, int format, int usage,
             buffer_handle_t* handle, int* stride) {
    return status_of([&] {
        const wire::BufferShape shape{
            {width, height}, concrete_format(format, usage), usage & ~kEndsWithProcessUsage};
        const std::optional<BufferLayout> layout = BufferLayout::of(shape.format, shape.extent);
        require(handle != nullptr && stride != nullptr && layout.has_value());
        require((usage & impossible_usage(shape.format, *layout)) == 0);
        *handle = Registry::instance().allocate(shape, (usage & kEndsWithProcessUsage) == 0);
        *stride = layout->stride();
    });
}

int free(alloc_device_t* /*device*/, buffer_handle_t handle) {
    return status_of([&] { Registry::instance().free(handle); });
}

void dump(alloc_device_t* /*device*/, char* text, int room) {
    if (room <= 0) return;
    text[0] = '\0';
    status_of([&] {
        const auto [count, bytes] = message::CountBuffers(*guest::connect()->borrow());
        std::snprintf(text, room, "%" PRIu64 " buffers on the host, of %" PRIu64 " bytes\n", count,
                      bytes);
    });
}

}  // namespace

hw_device_t* open_allocator(const hw_module_t& module) {
    const hw_device_t header = device_header<alloc_device_t, alloc_device_t>(module, 1);
    return &(new alloc_device_t{header, allocate, free, dump})->common;
}

}  // namespace goldpipe::android
