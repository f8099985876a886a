#include "host_decoder/buffers/yuv.h"

#include <cmath>

namespace goldpipe::host {
namespace {

constexpr int kFractionBits = 14;

/// In fixed point.
struct Coefficients {
    int black;
    int luma;
    int cr_to_red;
    int cb_to_green;
    int cr_to_green;
    int cb_to_blue;
};

/// Each standard is defined by how much red and blue weigh in its luma.
std::pair<double, double> luma_weights(wire::YuvEncoding::Matrix matrix) {
    switch (matrix) {
    case wire::YuvEncoding::Matrix::kBt709: return {0.2126, 0.0722};
    case wire::YuvEncoding::Matrix::kBt2020: return {0.2627, 0.0593};
    default: return {0.299, 0.114};
    }
}

Coefficients coefficients_of(wire::YuvEncoding encoding) {
    const auto [red, blue] = luma_weights(encoding.matrix);
    const double green = 1 - red - blue;
    const bool is_full = encoding.is_full_range != 0;
    const double chroma = 2 * (is_full ? 1 : 255.0 / 224);
    const auto fixed = [](double value) {
        return static_cast<int>(std::lround(value * (1 << kFractionBits)));
    };
    return {is_full ? 0 : 16,
            fixed(is_full ? 1 : 255.0 / 219),
            fixed(chroma * (1 - red)),
            fixed(-chroma * (1 - blue) * blue / green),
            fixed(-chroma * (1 - red) * red / green),
            fixed(chroma * (1 - blue))};
}

std::uint32_t to_channel(int value) {
    return std::clamp((value + (1 << (kFractionBits - 1))) >> kFractionBits, 0, 255);
}

}  // namespace

std::vector<std::uint32_t> yuv_to_rgba(const BufferLayout& layout, const std::byte* samples,
                                       const Rect& area, wire::YuvEncoding encoding) {
    const Coefficients k = coefficients_of(encoding);
    const BufferLayout::Chroma chroma = layout.chroma();
    const auto* const bytes = reinterpret_cast<const std::uint8_t*>(samples);
    const int width = area.width();
    std::vector<std::uint32_t> pixels(static_cast<std::size_t>(width) * area.height());

    // The chroma is spread out first, so that the loop with the arithmetic can be vectorised.
    std::vector<std::int16_t> cb(width);
    std::vector<std::int16_t> cr(width);
    std::uint32_t* row = pixels.data();
    for (int y = area.top; y < area.bottom; ++y, row += width) {
        if (y == area.top || y % 2 == 0) {
            for (int x = 0; x < width; ++x) {
                const std::size_t at = y / 2 * chroma.row_size + (area.left + x) / 2 * chroma.step;
                cb[x] = bytes[chroma.cb + at] - 128;
                cr[x] = bytes[chroma.cr + at] - 128;
            }
        }
        const std::uint8_t* const luma = bytes + y * layout.planes()[0].row_size + area.left;
        for (int x = 0; x < width; ++x) {
            const int grey = (luma[x] - k.black) * k.luma;
            row[x] = to_channel(grey + cr[x] * k.cr_to_red) |
                     to_channel(grey + cb[x] * k.cb_to_green + cr[x] * k.cr_to_green) << 8 |
                     to_channel(grey + cb[x] * k.cb_to_blue) << 16 | 0xff000000;
        }
    }
    return pixels;
}

}  // namespace goldpipe::host
