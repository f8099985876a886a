// Gralloc buffers with known pictures in them. The formats are worked out here afresh, from
// Android's descriptions, so that they check the product's.
#pragma once

#include "goldpipe/window.h"
#include "tests/support/machine.h"

namespace goldpipe::test {

inline constexpr int kCpu = GRALLOC_USAGE_SW_READ_OFTEN | GRALLOC_USAGE_SW_WRITE_OFTEN;
inline constexpr std::array<int, 7> kRgbFormats{
    HAL_PIXEL_FORMAT_RGBA_8888,   HAL_PIXEL_FORMAT_RGBX_8888, HAL_PIXEL_FORMAT_BGRA_8888,
    HAL_PIXEL_FORMAT_RGB_888,     HAL_PIXEL_FORMAT_RGB_565,   HAL_PIXEL_FORMAT_RGBA_FP16,
    HAL_PIXEL_FORMAT_RGBA_1010102};
inline constexpr std::array<int, 4> kYuvFormats{HAL_PIXEL_FORMAT_YV12, GOLDPIPE_PIXEL_FORMAT_NV12,
                                                HAL_PIXEL_FORMAT_YCRCB_420_SP,
                                                HAL_PIXEL_FORMAT_YCBCR_420_888};

using Buffer = std::shared_ptr<ANativeWindowBuffer>;
using Painter = std::function<Pixel(int x, int y)>;

const gralloc_module_t& gralloc_module();
alloc_device_t& allocator();
int buffers_on_host();

std::vector<std::uint8_t> encode(int format, Pixel colour);

/// A YUV format takes the first three channels as Y, Cb and Cr.
Buffer painted(int format, Extent size, const Painter& painter, int usage = 0);
inline Buffer filled(Pixel colour, Extent size = {8, 8}, int usage = 0) {
    return painted(
        HAL_PIXEL_FORMAT_RGBA_8888, size, [=](int, int) { return colour; }, usage);
}

/// Of a buffer with four bytes to a pixel.
Pixel pixel_of(buffer_handle_t handle, int stride, int x, int y);
inline Pixel pixel_of(const ANativeWindowBuffer& buffer, int x, int y) {
    return pixel_of(buffer.handle, buffer.stride, x, y);
}

/// By the standards' own formulas. `red` and `blue` are their weights in the luma.
Pixel yuv_to_rgb(Pixel yuv, double red = 0.299, double blue = 0.114, bool is_full_range = false);

/// Locks the window, fills it and posts it.
void post(ANativeWindow* window, const Painter& painter);
inline void post(ANativeWindow* window, Pixel colour) {
    post(window, [=](int, int) { return colour; });
}

/// A child that runs `work`, and exits with 0 if nothing in that failed.
pid_t start_child(const std::function<void()>& work);
int status_of_child(pid_t child);

}  // namespace goldpipe::test
