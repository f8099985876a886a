#include "launcher/demos/canvas.h"

#include <EGL/eglext.h>

#include <sstream>
#include <stdexcept>

namespace goldpipe::demo {
namespace {

void require(bool succeeded, const char* call) {
    if (succeeded) return;
    std::ostringstream text;
    text << call << " failed with EGL error 0x" << std::hex << eglGetError();
    throw std::runtime_error(text.str());
}

}  // namespace

void Canvas::Terminate::operator()(EGLDisplay display) const {
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display);
}

Canvas::Canvas(EGLenum platform, void* native_display)
    : display_(eglGetPlatformDisplay(platform, native_display, nullptr)) {
    require(eglInitialize(display_.get(), nullptr, nullptr), "eglInitialize");
}

Canvas::Canvas(const X11Window& window) : Canvas(EGL_PLATFORM_X11_KHR, window.display()) {
    for (EGLConfig config : configs(EGL_WINDOW_BIT)) {
        EGLint visual = 0;
        eglGetConfigAttrib(display_.get(), config, EGL_NATIVE_VISUAL_ID, &visual);
        if (static_cast<VisualID>(visual) != window.visual()) continue;
        make_current(config, eglCreateWindowSurface(display_.get(), config, window.id(), nullptr));
        return;
    }
    throw std::runtime_error("no GL ES 3.0 config suits the display");
}

Canvas::Canvas(Size size) : Canvas(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY) {
    const std::vector<EGLConfig> found = configs(EGL_PBUFFER_BIT);
    if (found.empty()) throw std::runtime_error("the driver has no GL ES 3.0 pbuffer config");

    const EGLint attributes[] = {EGL_WIDTH, size.width, EGL_HEIGHT, size.height, EGL_NONE};
    make_current(found.front(), eglCreatePbufferSurface(display_.get(), found.front(), attributes));
}

void Canvas::present() const {
    require(eglSwapBuffers(display_.get(), surface_), "eglSwapBuffers");
}

/// Those with eight bits to a channel, best first.
std::vector<EGLConfig> Canvas::configs(EGLint surface_type) const {
    // clang-format off
    const EGLint wanted[] = {
        EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT,
        EGL_SURFACE_TYPE, surface_type,
        EGL_DEPTH_SIZE, 24,
        EGL_NONE,
    };
    // clang-format on
    EGLint count = 0;
    require(eglChooseConfig(display_.get(), wanted, nullptr, 0, &count), "eglChooseConfig");
    std::vector<EGLConfig> found(count);
    eglChooseConfig(display_.get(), wanted, found.data(), count, &count);
    std::erase_if(found, [&](EGLConfig config) {
        EGLint red = 0;
        eglGetConfigAttrib(display_.get(), config, EGL_RED_SIZE, &red);
        return red != 8;
    });
    return found;
}

void Canvas::make_current(EGLConfig config, EGLSurface surface) {
    require(surface != EGL_NO_SURFACE, "creating a surface");
    surface_ = surface;
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    EGLContext context = eglCreateContext(display_.get(), config, EGL_NO_CONTEXT, attributes);
    require(context != EGL_NO_CONTEXT, "eglCreateContext");
    require(eglMakeCurrent(display_.get(), surface, surface, context), "eglMakeCurrent");
}

}  // namespace goldpipe::demo
