// A surface that stands for a pixmap. The host cannot reach the pixmap's memory, so the picture is
// copied at the points where EGL promises that each side sees the other's drawing (section 3.8).
#pragma once

#include "guest_encoder/egl/surface.h"

namespace goldpipe::guest::egl {

class PixmapSurface final : public Surface {
public:
    static constexpr EGLint kBadNative = EGL_BAD_NATIVE_PIXMAP;

    PixmapSurface(const Config& surface_config, const Attributes& attributes, WindowSystem& windows,
                  NativeId pixmap);

    void prepare() override { take_native_drawing(); }
    void take_native_drawing() override;
    void flushed() override;

    const NativeId native;

private:
    const std::unique_ptr<NativeDrawable> pixmap_;
};

}  // namespace goldpipe::guest::egl
