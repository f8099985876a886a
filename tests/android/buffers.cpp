#include "tests/android/buffers.h"

#include <sys/wait.h>

#include <cmath>
#include <cstring>

namespace goldpipe::test {
namespace {

template <typename T>
std::vector<std::uint8_t> little_endian(T value) {
    const auto bytes = std::bit_cast<std::array<std::uint8_t, sizeof(T)>>(value);
    return {bytes.begin(), bytes.end()};
}

std::uint64_t half_of(double value) {
    if (value == 0) return 0;
    const int exponent = std::ilogb(value);
    return ((exponent + 15) << 10) + std::lround((std::ldexp(value, -exponent) - 1) * 1024);
}

void paint_rows(void* bits, int format, Extent size, int stride, const Painter& painter) {
    for (int y = 0; y < size.height; ++y) {
        for (int x = 0; x < size.width; ++x) {
            const std::vector<std::uint8_t> bytes = encode(format, painter(x, y));
            std::ranges::copy(bytes,
                              static_cast<std::uint8_t*>(bits) + (y * stride + x) * bytes.size());
        }
    }
}

}  // namespace

const gralloc_module_t& gralloc_module() {
    const hw_module_t* module = nullptr;
    if (hw_get_module(GRALLOC_HARDWARE_MODULE_ID, &module) != 0)
        throw std::runtime_error("no gralloc");
    return reinterpret_cast<const gralloc_module_t&>(*module);
}

alloc_device_t& allocator() {
    static hw_device_t* device = nullptr;
    const hw_module_t& module = gralloc_module().common;
    if (device == nullptr) module.methods->open(&module, GRALLOC_HARDWARE_GPU0, &device);
    return reinterpret_cast<alloc_device_t&>(*device);
}

int buffers_on_host() {
    std::array<char, 100> text{};
    allocator().dump(&allocator(), text.data(), text.size());
    return std::stoi(text.data());
}

std::vector<std::uint8_t> encode(int format, Pixel colour) {
    const auto [r, g, b, a] = colour;
    const auto scaled = [](int value, int largest) -> std::uint32_t {
        return std::lround(value * largest / 255.0);
    };
    switch (format) {
    case HAL_PIXEL_FORMAT_BGRA_8888: return {b, g, r, a};
    case HAL_PIXEL_FORMAT_RGB_888: return {r, g, b};
    case HAL_PIXEL_FORMAT_RGB_565:
        return little_endian<std::uint16_t>(scaled(r, 31) << 11 | scaled(g, 63) << 5 |
                                            scaled(b, 31));
    case HAL_PIXEL_FORMAT_RGBA_1010102:
        return little_endian(scaled(r, 1023) | scaled(g, 1023) << 10 | scaled(b, 1023) << 20 |
                             scaled(a, 3) << 30);
    case HAL_PIXEL_FORMAT_RGBA_FP16:
        return little_endian(half_of(r / 255.0) | half_of(g / 255.0) << 16 |
                             half_of(b / 255.0) << 32 | half_of(a / 255.0) << 48);
    default: return {r, g, b, a};
    }
}

Buffer painted(int format, Extent size, const Painter& painter, int usage) {
    const gralloc_module_t& module = gralloc_module();
    Buffer buffer = window::createBuffer(
        {size.width, size.height, format, kCpu | GRALLOC_USAGE_HW_TEXTURE | usage});
    if (std::ranges::count(kYuvFormats, format) == 0) {
        void* bits = nullptr;
        EXPECT_EQ(module.lock(&module, buffer->handle, kCpu, 0, 0, size.width, size.height, &bits),
                  0);
        paint_rows(bits, format, size, buffer->stride, painter);
    } else {
        android_ycbcr planes{};
        EXPECT_EQ(module.lock_ycbcr(&module, buffer->handle, kCpu, 0, 0, size.width, size.height,
                                    &planes),
                  0);
        for (int y = 0; y < size.height; ++y) {
            for (int x = 0; x < size.width; ++x) {
                const std::size_t chroma = y / 2 * planes.cstride + x / 2 * planes.chroma_step;
                static_cast<std::uint8_t*>(planes.y)[y * planes.ystride + x] = painter(x, y)[0];
                static_cast<std::uint8_t*>(planes.cb)[chroma] = painter(x, y)[1];
                static_cast<std::uint8_t*>(planes.cr)[chroma] = painter(x, y)[2];
            }
        }
    }
    EXPECT_EQ(module.unlock(&module, buffer->handle), 0);
    return buffer;
}

Pixel pixel_of(buffer_handle_t handle, int stride, int x, int y) {
    const gralloc_module_t& module = gralloc_module();
    void* bits = nullptr;
    if (module.lock(&module, handle, GRALLOC_USAGE_SW_READ_OFTEN, x, y, 1, 1, &bits) != 0)
        return {1, 2, 3, 4};
    const Pixel pixel = static_cast<const Pixel*>(bits)[y * stride + x];
    module.unlock(&module, handle);
    return pixel;
}

Pixel yuv_to_rgb(Pixel yuv, double red, double blue, bool is_full_range) {
    const double luma = is_full_range ? yuv[0] / 255.0 : (yuv[0] - 16) / 219.0;
    const double span = is_full_range ? 255 : 224;
    const double b = luma + 2 * (1 - blue) * (yuv[1] - 128) / span;
    const double r = luma + 2 * (1 - red) * (yuv[2] - 128) / span;
    const double g = (luma - red * r - blue * b) / (1 - red - blue);
    const auto byte = [](double value) -> std::uint8_t {
        return std::lround(std::clamp(value, 0.0, 1.0) * 255);
    };
    return {byte(r), byte(g), byte(b), 255};
}

void post(ANativeWindow* window, const Painter& painter) {
    ANativeWindow_Buffer locked{};
    ASSERT_EQ(window->perform(window, NATIVE_WINDOW_LOCK, &locked, nullptr), 0);
    paint_rows(locked.bits, locked.format, {locked.width, locked.height}, locked.stride, painter);
    ASSERT_EQ(window->perform(window, NATIVE_WINDOW_UNLOCK_AND_POST), 0);
}

pid_t start_child(const std::function<void()>& work) {
    std::fflush(stdout);
    const pid_t child = ::fork();
    if (child != 0) return child;
    EXPECT_NO_THROW(work());
    std::fflush(stdout);
    std::_Exit(testing::Test::HasFailure() ? 1 : 0);
}

int status_of_child(pid_t child) {
    int status = -1;
    ::waitpid(child, &status, 0);
    return status;
}

}  // namespace goldpipe::test
