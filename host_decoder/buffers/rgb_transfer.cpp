#include "host_decoder/buffers/rgb_transfer.h"

#include <libyuv/convert_from_argb.h>

#include <bit>
#include <cmath>
#include <cstring>
#include <vector>

namespace goldpipe::host {
namespace {

// libyuv names a format by its channels in a little-endian word, so its ABGR is GL's RGBA.
using Conversion = int (*)(const std::uint8_t*, int, std::uint8_t*, int, int, int);

void convert(Conversion conversion, const void* from, void* to, std::size_t count) {
    conversion(static_cast<const std::uint8_t*>(from), 0, static_cast<std::uint8_t*>(to), 0,
               static_cast<int>(count), 1);
}

/// Keeps the order of the other channels.
constexpr Conversion kDropAlpha = libyuv::ARGBToRGB24;
constexpr Conversion kSwapRedAndBlue = libyuv::ARGBToABGR;

/// `value` came from a half float, so there is nothing to round. libyuv has no such conversion.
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
        convert(kDropAlpha, rows, converted.data(), count);
        return upload_as(GL_RGB, GL_UNSIGNED_BYTE, converted.data());
    case PixelFormat::kBgra8888:
        upload_as(GL_BGRA_EXT, GL_UNSIGNED_BYTE, rows);
        if (gl.GetError() == GL_NO_ERROR) return;
        converted.resize(count);
        convert(kSwapRedAndBlue, rows, converted.data(), count);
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
        read_wide(GL_UNSIGNED_BYTE, count);
        convert(kSwapRedAndBlue, wide.data(), wide.data(), count);
        return convert(libyuv::ARGBToRGB565, wide.data(), rows.data(), count);
    case PixelFormat::kRgb888:
        return convert(kDropAlpha, read_wide(GL_UNSIGNED_BYTE, count), rows.data(), count);
    case PixelFormat::kRgbaFp16:
        read_wide(GL_FLOAT, 4 * count);
        for (std::size_t i = 0; i < wide.size(); ++i) {
            const std::uint16_t half = to_half(std::bit_cast<float>(wide[i]));
            std::memcpy(rows.data() + i * sizeof(half), &half, sizeof(half));
        }
        return;
    case PixelFormat::kBgra8888:
        return convert(kSwapRedAndBlue, read_as(GL_UNSIGNED_BYTE, rows.data()), rows.data(), count);
    case PixelFormat::kRgba1010102: read_as(GL_UNSIGNED_INT_2_10_10_10_REV, rows.data()); return;
    default: read_as(GL_UNSIGNED_BYTE, rows.data());
    }
}

}  // namespace goldpipe::host
