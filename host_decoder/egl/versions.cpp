#include "host_decoder/egl/versions.h"

#include "host_decoder/egl/owned.h"
#include "host_decoder/gl/capabilities.h"

namespace goldpipe::host {
namespace {

/// A driver gives the highest version that is compatible with the one that is asked for.
int highest_from(const Display& display, EGLenum api, EGLint major, EGLint minor) {
    const std::array attributes{EGL_CONTEXT_MAJOR_VERSION, major, EGL_CONTEXT_MINOR_VERSION, minor,
                                EGL_NONE};
    try {
        EGLConfig config = display.config(display.configs().front().front());
        const OwnedContext context(
            display, create_context(display, api, config, EGL_NO_CONTEXT, attributes.data()));
        checked(eglMakeCurrent(display.get(), EGL_NO_SURFACE, EGL_NO_SURFACE, context.get()));
        const int version = Capabilities().kind().version;
        eglMakeCurrent(display.get(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        return version;
    } catch (const EglError&) {
        return 0;
    }
}

}  // namespace

wire::Versions find_versions(const Display& display) {
    // From 3.2 on, the profile is core unless another is asked for.
    return {highest_from(display, EGL_OPENGL_API, 3, 2),
            highest_from(display, EGL_OPENGL_API, 1, 0),
            highest_from(display, EGL_OPENGL_ES_API, 1, 0),
            highest_from(display, EGL_OPENGL_ES_API, 2, 0)};
}

}  // namespace goldpipe::host
