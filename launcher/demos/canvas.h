// Something to draw on: an EGL surface with a GL ES 3.0 context, current while the canvas lives.
#pragma once

#include <EGL/egl.h>

#include <memory>
#include <vector>

#include "launcher/demos/x11_window.h"

namespace goldpipe::demo {

class Canvas {
public:
    explicit Canvas(const X11Window& window);

    /// Off the screen.
    explicit Canvas(Size size);

    void present() const;

private:
    /// Frees the display's surfaces and contexts.
    struct Terminate {
        void operator()(EGLDisplay display) const;
    };

    Canvas(EGLenum platform, void* native_display);
    std::vector<EGLConfig> configs(EGLint surface_type) const;
    void make_current(EGLConfig config, EGLSurface surface);

    std::unique_ptr<void, Terminate> display_;
    EGLSurface surface_ = EGL_NO_SURFACE;
};

}  // namespace goldpipe::demo
