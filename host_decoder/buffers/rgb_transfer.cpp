#include "host_decoder/buffers/rgb_transfer.h"

#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

namespace goldpipe::host {
namespace {

using Rgb = std::array<std::uint8_t, 3>;
using Rgba = std::array<std::uint8_t, 4>;

template <typename From, typename Convert>
void convert_each(const void* from, std::size_t count, void* to, Convert convert) {
    for (std::size_t i = 0; i < count; ++i) {
        From value;
        std::memcpy(&value, static_cast<const std::byte*>(from) + i * sizeof(value), sizeof(value));
        const auto result = convert(value);
        std::memcpy(static_cast<std::byte*>(to) + i * sizeof(result), &result, sizeof(result));
    }
}

constexpr auto kSwapRedAndBlue = [](std::uint32_t pixel) -> std::uint32_t {
    return (pixel & 0xff00ff00) | (pixel & 0xff) << 16 | (pixel >> 16 & 0xff);
};
constexpr auto kDropAlpha = [](Rgba pixel) { return Rgb{pixel[0], pixel[1], pixel[2]}; };

std::uint16_t to_565(Rgba pixel) {
    const auto scaled = [&](int channel, int largest) {
        return (pixel[channel] * largest + 127) / 255;
    };
    return scaled(0, 31) << 11 | scaled(1, 63) << 5 | scaled(2, 31);
}

/// `value` came from a half float, so there is nothing to round.
std::uint16_t to_half(float value) {
    const auto bits = std::bit_cast<std::uint32_t>(value);
    const std::uint32_t sign = bits >> 16 & 0x8000;
    const std::uint32_t fraction = bits >> 13 & 0x3ff;
    const int exponent = static_cast<int>(bits >> 23 & 0xff) - 127 + 15;
    if (exponent >= 31) return sign | 0x7c00 | fraction;
    if (exponent <= 0) return sign | static_cast<std::uint32_t>(std::abs(value) * 0x1p24f);
    return sign | exponent << 10 | fraction;
}

std::size_t pixel_count(const Rect& area) {
    return static_cast<std::size_t>(area.width()) * area.height();
}

}  // namespace

GLenum storage_format(PixelFormat format) {
    switch (format) {
    case PixelFormat::kRgb565: return GL_RGB565;
    case PixelFormat::kRgb888:
    case PixelFormat::kRgbx8888: return GL_RGB8;
    case PixelFormat::kRgba1010102: return GL_RGB10_A2;
    case PixelFormat::kRgbaFp16: return GL_RGBA16F;
    default: return GL_RGBA8;
    }
}

void upload(const Driver& gl, PixelFormat format, const Rect& area, const void* rows) {
    const auto upload_as = [&](GLenum channels, GLenum type, const void* pixels) {
        gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
        gl.TexSubImage2D(GL_TEXTURE_2D, 0, area.left, area.top, area.width(), area.height(),
                         channels, type, pixels);
    };
    const std::size_t count = pixel_count(area);
    std::vector<std::uint32_t> converted;
    switch (format) {
    case PixelFormat::kRgb565: return upload_as(GL_RGB, GL_UNSIGNED_SHORT_5_6_5, rows);
    case PixelFormat::kRgb888: return upload_as(GL_RGB, GL_UNSIGNED_BYTE, rows);
    case PixelFormat::kRgba1010102: return upload_as(GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, rows);
    case PixelFormat::kRgbaFp16: return upload_as(GL_RGBA, GL_HALF_FLOAT, rows);
    case PixelFormat::kRgbx8888:
        converted.resize(count);
        convert_each<Rgba>(rows, count, converted.data(), kDropAlpha);
        return upload_as(GL_RGB, GL_UNSIGNED_BYTE, converted.data());
    case PixelFormat::kBgra8888:
        upload_as(GL_BGRA_EXT, GL_UNSIGNED_BYTE, rows);
        if (gl.GetError() == GL_NO_ERROR) return;
        converted.resize(count);
        convert_each<std::uint32_t>(rows, count, converted.data(), kSwapRedAndBlue);
        return upload_as(GL_RGBA, GL_UNSIGNED_BYTE, converted.data());
    default: return upload_as(GL_RGBA, GL_UNSIGNED_BYTE, rows);
    }
}

/// ES promises only RGBA from glReadPixels, in one type for each kind of framebuffer.
void download(const Driver& gl, PixelFormat format, const Rect& area, std::span<std::byte> rows) {
    const auto read_as = [&](GLenum type, void* pixels) {
        gl.ReadPixels(area.left, area.top, area.width(), area.height(), GL_RGBA, type, pixels);
        return pixels;
    };
    const std::size_t count = pixel_count(area);
    std::vector<std::uint32_t> wide;
    const auto read_wide = [&](GLenum type, std::size_t words) {
        wide.resize(words);
        return read_as(type, wide.data());
    };
    switch (format) {
    case PixelFormat::kRgb565:
        return convert_each<Rgba>(read_wide(GL_UNSIGNED_BYTE, count), count, rows.data(), to_565);
    case PixelFormat::kRgb888:
        return convert_each<Rgba>(read_wide(GL_UNSIGNED_BYTE, count), count, rows.data(),
                                  kDropAlpha);
    case PixelFormat::kRgbaFp16:
        return convert_each<float>(read_wide(GL_FLOAT, 4 * count), 4 * count, rows.data(), to_half);
    case PixelFormat::kBgra8888:
        return convert_each<std::uint32_t>(read_as(GL_UNSIGNED_BYTE, rows.data()), count,
                                           rows.data(), kSwapRedAndBlue);
    case PixelFormat::kRgba1010102: read_as(GL_UNSIGNED_INT_2_10_10_10_REV, rows.data()); return;
    default: read_as(GL_UNSIGNED_BYTE, rows.data());
    }
}

}  // namespace goldpipe::host
