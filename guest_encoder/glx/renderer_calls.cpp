// GLX_MESA_query_renderer.
#include <charconv>

#include "guest_encoder/gl/flavour.h"
#include "guest_encoder/gl/lasting_text.h"
// Xlib's macros come last.
#include "guest_encoder/glx/context_attributes.h"
#include "guest_encoder/glx/entry.h"

using namespace goldpipe;
using namespace goldpipe::guest::glx;

namespace {

using Values = std::vector<unsigned>;

/// The extension's word for a device that is not on the PCI bus, as the pipe is not.
constexpr unsigned kNoPciId = 0xffffffff;

Values own_version() {
    Values parts(3);
    const std::string_view text = GOLDPIPE_VERSION;
    const char* next = text.begin();
    for (unsigned& part : parts)
        next = std::min(std::from_chars(next, text.end(), part).ptr + 1, text.end());
    return parts;
}

/// Empty if there is no such attribute.
Values values_of(GlxScreen& screen, int name) {
    const auto split = [](unsigned version) { return Values{version / 10, version % 10}; };
    const wire::Versions versions = offered_versions(screen);
    switch (name) {
    case GLX_RENDERER_VENDOR_ID_MESA:
    case GLX_RENDERER_DEVICE_ID_MESA: return {kNoPciId};
    case GLX_RENDERER_VERSION_MESA: return own_version();
    case GLX_RENDERER_ACCELERATED_MESA: {
        const auto stream = guest::egl::ThreadState::get().stream_for(*guest::egl::connect());
        return {message::DescribeDevice(*stream).is_software ? 0U : 1U};
    }
    case GLX_RENDERER_VIDEO_MEMORY_MESA: return {screen.driver().mebibytes};
    case GLX_RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA: return {False};
    case GLX_RENDERER_PREFERRED_PROFILE_MESA:
        return {versions.core != 0 ? 0U + GLX_CONTEXT_CORE_PROFILE_BIT_ARB
                                   : 0U + GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB};
    case GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA: return split(versions.core);
    case GLX_RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA:
        return split(versions.compatibility);
    case GLX_RENDERER_OPENGL_ES_PROFILE_VERSION_MESA: return split(versions.es1);
    case GLX_RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA: return split(versions.es2);
    default: return {};
    }
}

}  // namespace

GOLDPIPE_EXPORT Bool glXQueryRendererIntegerMESA(Display* display, int screen, int renderer,
                                                 int name, unsigned* values) {
    return enter(display, Request::kNone, [&]() -> Bool {
        if (display == nullptr || renderer != 0 || values == nullptr) return False;
        const Values found = values_of(*Registry::get().screen(display, screen), name);
        std::ranges::copy(found, values);
        return !found.empty();
    });
}

GOLDPIPE_EXPORT const char* glXQueryRendererStringMESA(Display* display, int screen, int renderer,
                                                       int name) {
    return enter(display, Request::kNone, [&]() -> const char* {
        const bool is_vendor = name == GLX_RENDERER_VENDOR_ID_MESA;
        if (display == nullptr || renderer != 0 ||
            (!is_vendor && name != GLX_RENDERER_DEVICE_ID_MESA))
            return nullptr;
        const std::shared_ptr<GlxScreen> found = Registry::get().screen(display, screen);
        return guest::keep_for_ever(is_vendor ? found->driver().vendor
                                              : guest::renderer_name(found->driver().renderer))
            ->c_str();
    });
}

GOLDPIPE_EXPORT Bool glXQueryCurrentRendererIntegerMESA(int name, unsigned* values) {
    return glXQueryRendererIntegerMESA(current.display, current.screen, 0, name, values);
}

GOLDPIPE_EXPORT const char* glXQueryCurrentRendererStringMESA(int name) {
    return glXQueryRendererStringMESA(current.display, current.screen, 0, name);
}
