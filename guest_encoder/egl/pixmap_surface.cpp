#include "guest_encoder/egl/pixmap_surface.h"

namespace goldpipe::guest::egl {

PixmapSurface::PixmapSurface(const Config& surface_config, const Attributes& attributes,
                             WindowSystem& windows, NativeId pixmap)
    : Surface(surface_config, attributes, EGL_PIXMAP_BIT),
      native(pixmap),
      pixmap_(windows.open_pixmap(pixmap)) {
    const std::optional<wire::Extent> size = pixmap_->extent();
    require(size.has_value(), kBadNative);
    create_on_host(*size);
}

void PixmapSurface::take_native_drawing() {
    const std::vector<std::uint32_t> pixels = pixmap_->fetch(extent());
    if (pixels.empty()) return;
    change_on_host([&](Stream& stream) {
        message::WriteSurface(stream, handle(), extent(), wire::Bytes(std::span(pixels)));
    });
}

void PixmapSurface::flushed() {
    const Uncancellable uncancellable;
    copy_to(*pixmap_);
}

}  // namespace goldpipe::guest::egl
