// How a colour buffer's pixels lie in a guest's memory, and the order in which a rectangle of them
// crosses the pipe. Guest and host apply the same rules.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>

#include "transport/api/geometry.h"

namespace goldpipe {

/// The values are Android's HAL_PIXEL_FORMAT_*. Android gives NV12 none, so it has its fourcc.
enum class PixelFormat : std::int32_t {
    kRgba8888 = 1,
    kRgbx8888 = 2,
    kRgb888 = 3,
    kRgb565 = 4,
    kBgra8888 = 5,
    kNv21 = 17,
    kRgbaFp16 = 22,
    kBlob = 33,
    kYcbcr420 = 35,  ///< The layout is the allocator's choice, and ours is NV12's.
    kRgba1010102 = 43,
    kNv12 = 0x3231564e,
    kYv12 = 0x32315659,
};

inline constexpr std::int32_t kLargestBufferSide = 16384;
inline constexpr std::size_t kLargestBufferSize = std::size_t{512} << 20;

class BufferLayout {
public:
    struct Plane {
        std::size_t offset;
        std::size_t row_size;
        std::size_t sample_size;
        int shrink;  ///< 1 where a sample covers two pixels each way, and otherwise 0.
    };

    /// Where the first Cb and Cr samples are, and the bytes from one to the next.
    struct Chroma {
        std::size_t cb;
        std::size_t cr;
        std::size_t step;
        std::size_t row_size;
    };

    /// Empty for an unknown format, or for a size that the format or the limits rule out.
    static std::optional<BufferLayout> of(PixelFormat format, Extent extent);

    [[nodiscard]] std::span<const Plane> planes() const { return {planes_.data(), plane_count_}; }
    /// In pixels.
    [[nodiscard]] int stride() const;
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool is_yuv() const { return plane_count_ > 1; }
    [[nodiscard]] const Chroma& chroma() const { return chroma_; }

    /// Calls `visit(offset, size)` for each row of `area`, plane by plane and from the top.
    template <typename Visit>
    void for_each_row(const Rect& area, Visit visit) const {
        for (const auto& [offset, row_size, sample_size, shrink] : planes()) {
            const std::size_t left = area.left >> shrink;
            const std::size_t right = (area.right + shrink) >> shrink;
            for (int y = area.top >> shrink; y < (area.bottom + shrink) >> shrink; ++y) {
                visit(offset + y * row_size + left * sample_size, (right - left) * sample_size);
            }
        }
    }

    /// The bytes in those rows.
    [[nodiscard]] std::size_t size_of(const Rect& area) const;

private:
    void add_plane(std::size_t row_size, int rows, std::size_t sample_size, int shrink);

    std::array<Plane, 3> planes_{};
    std::size_t plane_count_ = 0;
    Chroma chroma_{};
    std::size_t size_ = 0;
};

/// The payload of one rectangle of a buffer that is laid out in `memory`.
struct BufferRows {
    const BufferLayout& layout;
    const std::byte* memory;
    Rect area;

    [[nodiscard]] bool is_null() const { return false; }
    [[nodiscard]] std::uint64_t size() const { return layout.size_of(area); }
    void write_to(auto& sink) const {
        layout.for_each_row(
            area, [&](std::size_t offset, std::size_t size) { sink.write(memory + offset, size); });
    }
};

}  // namespace goldpipe
