#include "transport/api/buffer_layout.h"

namespace goldpipe {
namespace {

/// Of the first plane. Zero for an unknown format.
std::size_t sample_size_of(PixelFormat format) {
    switch (format) {
    case PixelFormat::kBlob:
    case PixelFormat::kNv12:
    case PixelFormat::kNv21:
    case PixelFormat::kYcbcr420:
    case PixelFormat::kYv12: return 1;
    case PixelFormat::kRgb565: return 2;
    case PixelFormat::kRgb888: return 3;
    case PixelFormat::kBgra8888:
    case PixelFormat::kRgba1010102:
    case PixelFormat::kRgba8888:
    case PixelFormat::kRgbx8888: return 4;
    case PixelFormat::kRgbaFp16: return 8;
    }
    return 0;
}

std::size_t round_up(std::size_t value, std::size_t unit) {
    return (value + unit - 1) / unit * unit;
}

}  // namespace

std::optional<BufferLayout> BufferLayout::of(PixelFormat format, Extent extent) {
    const auto [width, height] = extent;
    const std::size_t sample_size = sample_size_of(format);
    const bool is_blob = format == PixelFormat::kBlob;
    if (sample_size == 0 || width <= 0 || height <= 0) return std::nullopt;
    if (is_blob ? height != 1 : std::max(width, height) > kLargestBufferSide) return std::nullopt;

    BufferLayout layout;
    const int chroma_rows = (height + 1) / 2;
    if (format == PixelFormat::kYv12) {
        // Android fixes this one: an even size, rows padded to 16 bytes, and Cr before Cb.
        if (width % 2 != 0 || height % 2 != 0) return std::nullopt;
        const std::size_t luma_row = round_up(width, 16);
        const std::size_t chroma_row = round_up(luma_row / 2, 16);
        layout.add_plane(luma_row, height, 1, 0);
        layout.add_plane(chroma_row, chroma_rows, 1, 1);
        layout.add_plane(chroma_row, chroma_rows, 1, 1);
        layout.chroma_ = {layout.planes_[2].offset, layout.planes_[1].offset, 1, chroma_row};
    } else if (sample_size == 1 && !is_blob) {
        const std::size_t row = round_up(width, 2);
        layout.add_plane(row, height, 1, 0);
        layout.add_plane(row, chroma_rows, 2, 1);
        const std::size_t first = layout.planes_[1].offset;
        layout.chroma_ = {first, first + 1, 2, row};
        if (format == PixelFormat::kNv21) std::swap(layout.chroma_.cb, layout.chroma_.cr);
    } else {
        layout.add_plane(width * sample_size, height, sample_size, 0);
    }
    return layout.size_ <= kLargestBufferSize ? std::optional(layout) : std::nullopt;
}

void BufferLayout::add_plane(std::size_t row_size, int rows, std::size_t sample_size, int shrink) {
    planes_[plane_count_++] = {size_, row_size, sample_size, shrink};
    size_ += row_size * rows;
}

int BufferLayout::stride() const {
    return static_cast<int>(planes_[0].row_size / planes_[0].sample_size);
}

std::size_t BufferLayout::size_of(const Rect& area) const {
    std::size_t total = 0;
    for_each_row(area, [&](std::size_t /*offset*/, std::size_t size) { total += size; });
    return total;
}

}  // namespace goldpipe
