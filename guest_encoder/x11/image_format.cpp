#include "guest_encoder/x11/image_format.h"

#include <bit>

namespace goldpipe::guest::x11 {
namespace {

struct FoundVisual {
    std::uint8_t depth;
    xcb_visualtype_t type;
};

template <typename Predicate>
std::optional<FoundVisual> find_visual(const xcb_setup_t& setup, Predicate is_wanted) {
    for (auto screens = xcb().setup_roots_iterator(&setup); screens.rem != 0;
         xcb().screen_next(&screens)) {
        for (auto depths = xcb().screen_allowed_depths_iterator(screens.data); depths.rem != 0;
             xcb().depth_next(&depths)) {
            for (const xcb_visualtype_t& type :
                 std::span(xcb().depth_visuals(depths.data), depths.data->visuals_len)) {
                const FoundVisual found{depths.data->depth, type};
                if (type._class >= XCB_VISUAL_CLASS_TRUE_COLOR && is_wanted(found)) return found;
            }
        }
    }
    return std::nullopt;
}

}  // namespace

template <typename Predicate>
std::optional<ImageFormat> ImageFormat::find(const xcb_setup_t& setup, Predicate is_wanted) {
    const std::optional<FoundVisual> found = find_visual(setup, is_wanted);
    if (!found) return std::nullopt;

    ImageFormat format;
    format.depth_ = found->depth;
    format.is_little_endian_ = setup.image_byte_order == XCB_IMAGE_ORDER_LSB_FIRST;
    const xcb_visualtype_t& type = found->type;
    const std::uint32_t colour = type.blue_mask | type.green_mask | type.red_mask;
    format.masks_ = {type.blue_mask, type.green_mask, type.red_mask,
                     found->depth == 32 ? ~colour : 0};
    for (const xcb_format_t& each :
         std::span(xcb().setup_pixmap_formats(&setup), setup.pixmap_formats_len)) {
        if (each.depth != found->depth || each.bits_per_pixel < 16) continue;
        format.pixel_size_ = each.bits_per_pixel / 8;
        format.row_alignment_ = each.scanline_pad / 8;
        return format;
    }
    return std::nullopt;
}

std::optional<ImageFormat> ImageFormat::of_visual(const xcb_setup_t& setup, xcb_visualid_t visual) {
    return find(setup, [&](const FoundVisual& found) { return found.type.visual_id == visual; });
}

std::optional<ImageFormat> ImageFormat::of_depth(const xcb_setup_t& setup, std::uint8_t depth) {
    return find(setup, [&](const FoundVisual& found) { return found.depth == depth; });
}

bool ImageFormat::is_bgra() const {
    return pixel_size_ == 4 && is_little_endian_ && masks_[0] == 0xff && masks_[1] == 0xff00 &&
           masks_[2] == 0xff0000;
}

void ImageFormat::encode(std::span<const std::uint32_t> bgra, std::byte* row) const {
    for (std::uint32_t source : bgra) {
        std::uint32_t pixel = 0;
        for (const std::uint32_t mask : masks_) {
            const int shift = mask != 0 ? std::countr_zero(mask) : 0;
            pixel |= ((source & 0xff) * (mask >> shift) + 127) / 255 << shift;
            source >>= 8;
        }
        for (std::size_t i = 0; i < pixel_size_; ++i) {
            *row++ = static_cast<std::byte>(pixel >> shift_of_byte(i));
        }
    }
}

void ImageFormat::decode(const std::uint8_t* row, std::span<std::uint32_t> bgra) const {
    for (std::uint32_t& result : bgra) {
        std::uint32_t pixel = 0;
        for (std::size_t i = 0; i < pixel_size_; ++i)
            pixel |= std::uint32_t{*row++} << shift_of_byte(i);
        for (const std::uint64_t mask : masks_) {
            const std::uint32_t channel =
                mask != 0 ? ((pixel & mask) * 255 + mask / 2) / mask : 255;
            result = result >> 8 | channel << 24;
        }
    }
}

}  // namespace goldpipe::guest::x11
