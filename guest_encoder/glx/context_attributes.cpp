#include "transport/api/word_list.h"
// Xlib's macros come last.
#include "guest_encoder/glx/context_attributes.h"

namespace goldpipe::guest::glx {
namespace {

constexpr std::array kNames{GLX_CONTEXT_MAJOR_VERSION_ARB,
                            GLX_CONTEXT_MINOR_VERSION_ARB,
                            GLX_CONTEXT_FLAGS_ARB,
                            GLX_CONTEXT_PROFILE_MASK_ARB,
                            GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
                            GLX_CONTEXT_RELEASE_BEHAVIOR_ARB,
                            GLX_CONTEXT_OPENGL_NO_ERROR_ARB,
                            GLX_RENDER_TYPE,
                            GLX_SCREEN};
constexpr std::array kDesktopVersions{10, 11, 12, 13, 14, 15, 20, 21, 30, 31,
                                      32, 33, 40, 41, 42, 43, 44, 45, 46};
constexpr std::array kEsVersions{10, 11, 20, 30, 31, 32};

int read_render_type(const egl::Attributes& given, const FbConfig* config) {
    const bool is_float = config != nullptr && (*config)[GLX_RENDER_TYPE] == GLX_RGBA_FLOAT_BIT_ARB;
    const int own = is_float ? GLX_RGBA_FLOAT_TYPE_ARB : GLX_RGBA_TYPE;
    const int type = wire::value_of(given, GLX_RENDER_TYPE, own);
    require(
        contains(std::array{GLX_RGBA_TYPE, GLX_RGBA_FLOAT_TYPE_ARB, GLX_COLOR_INDEX_TYPE}, type),
        BadValue);
    require(type == own || (config == nullptr && type != GLX_COLOR_INDEX_TYPE), BadMatch);
    return type;
}

void add_flags(ContextRequest& request, int flags, int version) {
    constexpr int kKnown = GLX_CONTEXT_DEBUG_BIT_ARB | GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB |
                           GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB;
    require((flags & ~kKnown) == 0, BadValue);
    const bool is_desktop = request.api == EGL_OPENGL_API;
    if ((flags & GLX_CONTEXT_DEBUG_BIT_ARB) != 0)
        request.attributes.push_back({EGL_CONTEXT_OPENGL_DEBUG, EGL_TRUE});
    if ((flags & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB) != 0) {
        require(is_desktop && version >= 30, BadMatch);
        request.attributes.push_back({EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_TRUE});
    }
    if ((flags & GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB) != 0) {
        request.attributes.push_back(
            {is_desktop ? EGL_CONTEXT_OPENGL_ROBUST_ACCESS : EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT,
             EGL_TRUE});
    }
}

void add_options(ContextRequest& request, const egl::Attributes& given) {
    const int reset = wire::value_of(given, GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
                                     GLX_NO_RESET_NOTIFICATION_ARB);
    if (reset != GLX_NO_RESET_NOTIFICATION_ARB) {
        require(reset == GLX_LOSE_CONTEXT_ON_RESET_ARB, BadValue);
        request.attributes.push_back({request.api == EGL_OPENGL_API
                                          ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY
                                          : EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                                      EGL_LOSE_CONTEXT_ON_RESET});
    }
    const int release = wire::value_of(given, GLX_CONTEXT_RELEASE_BEHAVIOR_ARB,
                                       GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB);
    if (release != GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB) {
        require(release == GLX_CONTEXT_RELEASE_BEHAVIOR_NONE_ARB, BadValue);
        request.attributes.push_back(
            {EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR});
    }
    if (wire::value_of(given, GLX_CONTEXT_OPENGL_NO_ERROR_ARB) != False)
        request.attributes.push_back({EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE});
}

}  // namespace

ContextRequest read_context_request(const egl::Attributes& given, const FbConfig* config) {
    for (const wire::Attribute& each : given) require(contains(kNames, each.name), BadValue);
    const int profile =
        wire::value_of(given, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_CORE_PROFILE_BIT_ARB);
    const bool is_es = profile == GLX_CONTEXT_ES_PROFILE_BIT_EXT;
    require(is_es || profile == GLX_CONTEXT_CORE_PROFILE_BIT_ARB ||
                profile == GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB,
            kBadProfile);

    const int major = wire::value_of(given, GLX_CONTEXT_MAJOR_VERSION_ARB, 1);
    const int minor = wire::value_of(given, GLX_CONTEXT_MINOR_VERSION_ARB);
    const int version =
        major >= 0 && major <= 9 && minor >= 0 && minor <= 9 ? 10 * major + minor : 0;
    require(is_es ? contains(kEsVersions, version) : contains(kDesktopVersions, version),
            is_es ? kBadProfile : BadMatch);

    ContextRequest request{
        static_cast<EGLenum>(is_es ? EGL_OPENGL_ES_API : EGL_OPENGL_API),
        read_render_type(given, config),
        {{EGL_CONTEXT_MAJOR_VERSION, major}, {EGL_CONTEXT_MINOR_VERSION, minor}}};
    // The two APIs give the profiles the same bits.
    if (!is_es && version >= 32)
        request.attributes.push_back({EGL_CONTEXT_OPENGL_PROFILE_MASK, profile});
    add_flags(request, wire::value_of(given, GLX_CONTEXT_FLAGS_ARB), version);
    add_options(request, given);
    return request;
}

wire::Versions offered_versions(GlxScreen& screen) {
    wire::Versions versions = screen.driver().versions;
    if (!screen.driver().has_regions || !egl::connect()->has_regions()) {
        versions.core = std::min(versions.core, kLastVersionWithoutRegions);
        versions.compatibility = std::min(versions.compatibility, kLastVersionWithoutRegions);
    }
    return versions;
}

int ContextRequest::highest(GlxScreen& screen) const {
    const wire::Versions versions = offered_versions(screen);
    if (api == EGL_OPENGL_ES_API)
        return wire::wanted_version(attributes) < 20 ? versions.es1 : versions.es2;
    const int profile = wire::value_of(attributes, EGL_CONTEXT_OPENGL_PROFILE_MASK);
    if (profile == 0) return std::max(versions.core, versions.compatibility);
    return profile == EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT ? versions.core : versions.compatibility;
}

}  // namespace goldpipe::guest::glx
