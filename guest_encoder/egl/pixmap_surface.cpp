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
    ThreadState::get().stream().send(Op::kWriteSurface, handle(), extent(),
                                     wire::Bytes(std::span(pixels)));
}

void PixmapSurface::flushed() {
    try {
        copy_to(*pixmap_);
    } catch (const EglError&) {
        throw std::bad_alloc();  // This is a GL call, and it has no better word for it.
    }
}

}  // namespace goldpipe::guest::egl
