#include "composer/server/cursor.h"

#include <cmath>

#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

using Shape = wire::Cursor::Shape;
using Image = std::unique_ptr<pixman_image_t, pixman_bool_t (*)(pixman_image_t*)>;

pixman_format_code_t format_of(const ClientBuffer& buffer) {
    if (buffer.format == PixelFormat::kRgb565) return PIXMAN_r5g6b5;
    if (buffer.format == PixelFormat::kRgba8888)
        return buffer.is_opaque ? PIXMAN_x8b8g8r8 : PIXMAN_a8b8g8r8;
    return buffer.is_opaque ? PIXMAN_x8r8g8b8 : PIXMAN_a8r8g8b8;
}

/// Premultiplied ARGB. It is left clear if pixman cannot read the buffer.
std::vector<std::uint32_t> scaled_picture(const Surface& surface, Extent size) {
    const ClientBuffer& buffer = *surface.shown.buffer;
    const Crop source = surface.source();
    const auto behind = [&](double x, double y) {
        const Point from =
            origin_of({x / size.width, y / size.height}, surface.shown.settings.transform);
        return Point{source.left + from.x * (source.right - source.left),
                     source.top + from.y * (source.bottom - source.top)};
    };
    const auto [corner, across, down] = std::array{behind(0, 0), behind(1, 0), behind(0, 1)};
    const pixman_f_transform exact{{{across.x - corner.x, down.x - corner.x, corner.x},
                                    {across.y - corner.y, down.y - corner.y, corner.y},
                                    {0, 0, 1}}};
    pixman_transform transform{};
    std::vector<std::uint32_t> pixels(size.width * size.height);
    if (pixman_transform_from_pixman_f_transform(&transform, &exact) == 0) return pixels;

    buffer.read([&](const std::byte* rows, std::size_t row_size) {
        if (row_size % 4 != 0 || reinterpret_cast<std::uintptr_t>(rows) % 4 != 0) return;
        const Image from(
            pixman_image_create_bits(format_of(buffer), buffer.extent.width, buffer.extent.height,
                                     reinterpret_cast<std::uint32_t*>(const_cast<std::byte*>(rows)),
                                     row_size),
            pixman_image_unref);
        const Image to(pixman_image_create_bits(PIXMAN_a8r8g8b8, size.width, size.height,
                                                pixels.data(), 4 * size.width),
                       pixman_image_unref);
        if (!from || !to) return;
        pixman_image_set_transform(from.get(), &transform);
        pixman_image_set_filter(from.get(), PIXMAN_FILTER_BILINEAR, nullptr, 0);
        pixman_image_set_repeat(from.get(), PIXMAN_REPEAT_PAD);
        pixman_image_composite32(PIXMAN_OP_SRC, from.get(), nullptr, to.get(), 0, 0, 0, 0, 0, 0,
                                 size.width, size.height);
    });
    return pixels;
}

}  // namespace

void Cursor::set(Shape shape) {
    surface_.reset();
    if (std::exchange(shape_, shape) == shape) return;
    is_stale_ = true;
    composer_.wake();
}

void Cursor::set(const std::shared_ptr<Surface>& surface, Point hotspot) {
    shape_ = Shape::kPicture;
    surface_ = surface;
    hotspot_ = {hotspot.x + surface->shown.shift.x, hotspot.y + surface->shown.shift.y};
    is_stale_ = true;
    composer_.wake();
}

void Cursor::update() {
    const std::shared_ptr<Surface> surface = surface_.lock();
    const Clock::time_point since = surface ? surface->shown.since : Clock::time_point();
    is_stale_ |= std::exchange(sent_since_, since) != since;
    if (!std::exchange(is_stale_, false) || composer_.screen.has_window == 0) return;
    if (shape_ != Shape::kPicture) return composer_.host.set_cursor({shape_});
    if (!surface || Rect::of(surface->size()).is_empty())
        return composer_.host.set_cursor({Shape::kHidden});
    const ClientBuffer& buffer = *surface->shown.buffer;
    if (buffer.gralloc || !buffer.exists()) return composer_.host.set_cursor({Shape::kArrow});
    send_picture(*surface);
}

void Cursor::send_picture(const Surface& surface) {
    const auto [width, height] = surface.size();
    const double scale = std::min(composer_.scale_for(surface.client()),
                                  1.0 * wire::Cursor::kLargestSide / std::max(width, height));
    const auto scaled = [scale](double length, int least, int most) {
        return static_cast<int>(std::clamp<double>(std::round(length * scale), least, most));
    };
    const Extent size{scaled(width, 1, wire::Cursor::kLargestSide),
                      scaled(height, 1, wire::Cursor::kLargestSide)};
    composer_.host.set_cursor(
        {Shape::kPicture, size, scaled(hotspot_.x - surface.shown.shift.x, 0, size.width - 1),
         scaled(hotspot_.y - surface.shown.shift.y, 0, size.height - 1)},
        scaled_picture(surface, size));
}

}  // namespace goldpipe::compositor
