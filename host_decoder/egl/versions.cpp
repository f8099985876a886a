#include "host_decoder/egl/versions.h"

#include <functional>
#include <set>

#include "host_decoder/egl/withheld.h"
#include "host_decoder/gl/capabilities.h"

namespace goldpipe::host {
namespace {

/// It does nothing if the driver has no such kind.
void in_new_context(const Display& display, EGLenum api, EGLint major, EGLint minor,
                    const std::function<void()>& work) {
    const std::array attributes{EGL_CONTEXT_MAJOR_VERSION, major, EGL_CONTEXT_MINOR_VERSION, minor,
                                EGL_NONE};
    try {
        EGLConfig config = display.config(display.configs().front().front());
        const OwnedContext context(
            display, create_context(display, api, config, EGL_NO_CONTEXT, attributes.data()));
        checked(eglMakeCurrent(display.get(), EGL_NO_SURFACE, EGL_NO_SURFACE, context.get()));
        work();
        eglMakeCurrent(display.get(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    } catch (const EglError&) {
    }
}

/// A driver gives the highest version that is compatible with the one that is asked for.
int highest_from(const Display& display, EGLenum api, EGLint major, EGLint minor) {
    int version = 0;
    in_new_context(display, api, major, minor,
                   [&] { version = display.offers.to_current().capabilities.kind().version; });
    return version;
}

}  // namespace

wire::Versions find_versions(const Display& display) {
    // From 3.2 on, the profile is core unless another is asked for.
    const int compatibility = highest_from(display, EGL_OPENGL_API, 1, 0);
    return {highest_from(display, EGL_OPENGL_API, 3, 2), compatibility,
            compatibility >= 30 ? 11 : highest_from(display, EGL_OPENGL_ES_API, 1, 0),
            highest_from(display, EGL_OPENGL_ES_API, 2, 0)};
}

std::vector<std::string> find_hidden_extensions(const Display& display) {
    Workbench bench(display);
    const ThreadRelease release;
    Withheld withheld(display);
    const std::span<const std::string_view> extensions = withheld.extensions(bench);
    std::set<std::string> names;
    for (const auto& [api, major] :
         {std::pair(EGL_OPENGL_ES_API, 2), std::pair(EGL_OPENGL_API, 1)}) {
        in_new_context(display, api, major, 0, [&] {
            const Capabilities capabilities(extensions);
            names.insert(capabilities.hidden().begin(), capabilities.hidden().end());
        });
    }
    return {names.begin(), names.end()};
}

}  // namespace goldpipe::host
