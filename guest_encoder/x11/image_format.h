// How an X server wants the pixels of a window or a pixmap.
#pragma once

#include <array>
#include <optional>
#include <span>

#include "guest_encoder/x11/xcb_library.h"

namespace goldpipe::guest::x11 {

class ImageFormat {
public:
    /// Empty unless the visual has separate channels, in 16, 24 or 32 bits a pixel.
    static std::optional<ImageFormat> of_visual(const xcb_setup_t& setup, xcb_visualid_t visual);
    /// A pixmap has no visual, so it is taken to have the first such one of its depth.
    static std::optional<ImageFormat> of_depth(const xcb_setup_t& setup, std::uint8_t depth);

    [[nodiscard]] std::uint8_t depth() const { return depth_; }
    [[nodiscard]] std::size_t stride(std::size_t width) const {
        return (width * pixel_size_ + row_alignment_ - 1) / row_alignment_ * row_alignment_;
    }

    /// Whether the host's pixels are right as they are.
    [[nodiscard]] bool is_bgra() const;
    void encode(std::span<const std::uint32_t> bgra, std::byte* row) const;
    void decode(const std::uint8_t* row, std::span<std::uint32_t> bgra) const;

private:
    template <typename Predicate>
    static std::optional<ImageFormat> find(const xcb_setup_t& setup, Predicate is_wanted);
    [[nodiscard]] int shift_of_byte(std::size_t i) const {
        return 8 * static_cast<int>(is_little_endian_ ? i : pixel_size_ - 1 - i);
    }

    std::uint8_t depth_ = 0;
    std::size_t pixel_size_ = 0;
    std::size_t row_alignment_ = 0;
    bool is_little_endian_ = true;
    std::array<std::uint32_t, 4> masks_{};  ///< Blue, green, red, alpha.
};

}  // namespace goldpipe::guest::x11
