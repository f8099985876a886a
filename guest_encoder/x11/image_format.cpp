#include "guest_encoder/x11/image_format.h"

#include <bit>

namespace goldpipe::guest::x11 {
namespace {

struct FoundVisual {
    std::uint8_t depth;
    xcb_visualtype_t type;
};

std::optional<FoundVisual> find_visual(const xcb_setup_t& setup, xcb_visualid_t id) {
    for (auto screens = xcb().setup_roots_iterator(&setup); screens.rem != 0;
         xcb().screen_next(&screens)) {
        for (auto depths = xcb().screen_allowed_depths_iterator(screens.data); depths.rem != 0;
             xcb().depth_next(&depths)) {
            for (const xcb_visualtype_t& type :
                 std::span(xcb().depth_visuals(depths.data), depths.data->visuals_len)) {
                if (type.visual_id == id) return FoundVisual{depths.data->depth, type};
            }
        }
    }
    return std::nullopt;
}

}  // namespace

std::optional<ImageFormat> ImageFormat::of(const xcb_setup_t& setup, xcb_visualid_t visual) {
    const std::optional<FoundVisual> found = find_visual(setup, visual);
    if (!found || found->type._class < XCB_VISUAL_CLASS_TRUE_COLOR) return std::nullopt;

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

bool ImageFormat::is_bgra() const {
    return pixel_size_ == 4 && is_little_endian_ && masks_[0] == 0xff && masks_[1] == 0xff00 &&
           masks_[2] == 0xff0000;
}

void ImageFormat::convert(std::span<const std::uint32_t> bgra, std::byte* row) const {
    for (std::uint32_t source : bgra) {
        std::uint32_t pixel = 0;
        for (const std::uint32_t mask : masks_) {
            const int shift = mask != 0 ? std::countr_zero(mask) : 0;
            pixel |= ((source & 0xff) * (mask >> shift) + 127) / 255 << shift;
            source >>= 8;
        }
        for (std::size_t i = 0; i < pixel_size_; ++i) {
            *row++ =
                static_cast<std::byte>(pixel >> 8 * (is_little_endian_ ? i : pixel_size_ - 1 - i));
        }
    }
}

}  // namespace goldpipe::guest::x11
