#include "guest_encoder/glx/fb_config.h"

#include "guest_encoder/egl/match.h"
#include "transport/api/word_list.h"

namespace goldpipe::guest::glx {
namespace {

constexpr int kDontCare = static_cast<int>(GLX_DONT_CARE);

using egl::Match;

struct Attribute {
    int name;
    Match match;
    int wanted;  ///< By a program that does not say.
    int value;   ///< Of every config, unless it comes from EGL or the constructor sets it.
    EGLint egl_name = EGL_NONE;
};

/// GLX 1.4, tables 3.1 and 3.4, with the extensions.
constexpr std::array kAttributes = std::to_array<Attribute>({
    {GLX_FBCONFIG_ID, Match::kExact, kDontCare, 0},
    {GLX_BUFFER_SIZE, Match::kAtLeast, 0, 0, EGL_BUFFER_SIZE},
    {GLX_LEVEL, Match::kExact, 0, 0},
    {GLX_DOUBLEBUFFER, Match::kExact, kDontCare, 0},
    {GLX_STEREO, Match::kExact, False, False},
    {GLX_AUX_BUFFERS, Match::kAtLeast, 0, 0},
    {GLX_RED_SIZE, Match::kAtLeast, 0, 0, EGL_RED_SIZE},
    {GLX_GREEN_SIZE, Match::kAtLeast, 0, 0, EGL_GREEN_SIZE},
    {GLX_BLUE_SIZE, Match::kAtLeast, 0, 0, EGL_BLUE_SIZE},
    {GLX_ALPHA_SIZE, Match::kAtLeast, 0, 0, EGL_ALPHA_SIZE},
    {GLX_DEPTH_SIZE, Match::kAtLeast, 0, 0, EGL_DEPTH_SIZE},
    {GLX_STENCIL_SIZE, Match::kAtLeast, 0, 0, EGL_STENCIL_SIZE},
    {GLX_ACCUM_RED_SIZE, Match::kAtLeast, 0, 0},
    {GLX_ACCUM_GREEN_SIZE, Match::kAtLeast, 0, 0},
    {GLX_ACCUM_BLUE_SIZE, Match::kAtLeast, 0, 0},
    {GLX_ACCUM_ALPHA_SIZE, Match::kAtLeast, 0, 0},
    {GLX_SAMPLE_BUFFERS, Match::kAtLeast, 0, 0, EGL_SAMPLE_BUFFERS},
    {GLX_SAMPLES, Match::kAtLeast, 0, 0, EGL_SAMPLES},
    {GLX_RENDER_TYPE, Match::kMask, GLX_RGBA_BIT, GLX_RGBA_BIT},
    {GLX_DRAWABLE_TYPE, Match::kMask, GLX_WINDOW_BIT, GLX_PBUFFER_BIT},
    {GLX_X_RENDERABLE, Match::kExact, kDontCare, False},
    {GLX_X_VISUAL_TYPE, Match::kExact, kDontCare, GLX_NONE},
    {GLX_CONFIG_CAVEAT, Match::kExact, kDontCare, GLX_NONE},
    {GLX_TRANSPARENT_TYPE, Match::kExact, GLX_NONE, GLX_NONE},
    {GLX_TRANSPARENT_INDEX_VALUE, Match::kIgnored, 0, 0},
    {GLX_TRANSPARENT_RED_VALUE, Match::kIgnored, 0, 0},
    {GLX_TRANSPARENT_GREEN_VALUE, Match::kIgnored, 0, 0},
    {GLX_TRANSPARENT_BLUE_VALUE, Match::kIgnored, 0, 0},
    {GLX_TRANSPARENT_ALPHA_VALUE, Match::kIgnored, 0, 0},
    {GLX_VISUAL_ID, Match::kIgnored, 0, 0},
    {GLX_SCREEN, Match::kIgnored, 0, 0},
    {GLX_USE_GL, Match::kIgnored, 0, True},
    {GLX_RGBA, Match::kIgnored, 0, True},
    {GLX_MAX_PBUFFER_WIDTH, Match::kIgnored, 0, 0, EGL_MAX_PBUFFER_WIDTH},
    {GLX_MAX_PBUFFER_HEIGHT, Match::kIgnored, 0, 0, EGL_MAX_PBUFFER_HEIGHT},
    {GLX_MAX_PBUFFER_PIXELS, Match::kIgnored, 0, 0, EGL_MAX_PBUFFER_PIXELS},
    {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, Match::kAtLeast, False, False},
    {GLX_BIND_TO_TEXTURE_RGB_EXT, Match::kAtLeast, False, 0, EGL_BIND_TO_TEXTURE_RGB},
    {GLX_BIND_TO_TEXTURE_RGBA_EXT, Match::kAtLeast, False, 0, EGL_BIND_TO_TEXTURE_RGBA},
    {GLX_BIND_TO_MIPMAP_TEXTURE_EXT, Match::kAtLeast, False, False},
    {GLX_BIND_TO_TEXTURE_TARGETS_EXT, Match::kMask, 0,
     GLX_TEXTURE_2D_BIT_EXT | GLX_TEXTURE_RECTANGLE_BIT_EXT},
    {GLX_Y_INVERTED_EXT, Match::kExact, kDontCare, True},
});

bool matches(const Attribute& attribute, int wanted, int value) {
    return wanted == kDontCare || satisfies(value, attribute.match, wanted);
}

/// Smaller sorts first.
auto rank(const FbConfig& config, const egl::Attributes& wanted) {
    const auto is_wanted = [&](int name) { return wire::value_of(wanted, name) > 0; };
    int wanted_bits = 0;
    for (const int name : {GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE})
        wanted_bits += is_wanted(name) ? config[name] : 0;
    // A window that happened to be translucent would show what is behind it.
    return std::array{
        static_cast<int>(config.is_translucent),
        config[GLX_CONFIG_CAVEAT],
        -wanted_bits,
        config[GLX_BUFFER_SIZE],
        config[GLX_DOUBLEBUFFER],
        config[GLX_SAMPLE_BUFFERS],
        config[GLX_SAMPLES],
        is_wanted(GLX_DEPTH_SIZE) ? -std::min(config[GLX_DEPTH_SIZE], 24) : config[GLX_DEPTH_SIZE],
        config[GLX_STENCIL_SIZE],
        config[GLX_DEPTH_SIZE],
        config[GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB],
        config[GLX_FBCONFIG_ID]};
}

}  // namespace

FbConfig::FbConfig(egl::Config its_base, bool is_double, bool is_srgb) : base(std::move(its_base)) {
    for (const Attribute& each : kAttributes)
        values[each.name] = each.egl_name != EGL_NONE ? base[each.egl_name] : each.value;
    if (base[EGL_ALPHA_SIZE] == 0) values[GLX_BIND_TO_TEXTURE_RGBA_EXT] = False;
    values[GLX_DOUBLEBUFFER] = is_double;
    values[GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB] = is_srgb;
    if (base[EGL_COLOR_COMPONENT_TYPE_EXT] == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT)
        values[GLX_RENDER_TYPE] = GLX_RGBA_FLOAT_BIT_ARB;
    if (base[EGL_CONFIG_CAVEAT] != EGL_NONE) values[GLX_CONFIG_CAVEAT] = GLX_SLOW_CONFIG;
    if (base.supports(EGL_WINDOW_BIT)) {
        values[GLX_DRAWABLE_TYPE] |=
            GLX_WINDOW_BIT | (base.supports(EGL_PIXMAP_BIT) ? GLX_PIXMAP_BIT : 0);
        values[GLX_X_RENDERABLE] = True;
        values[GLX_X_VISUAL_TYPE] = GLX_TRUE_COLOR;
    }
}

std::optional<int> FbConfig::find(int name) const {
    const auto entry = values.find(name);
    return entry != values.end() ? std::optional(entry->second) : std::nullopt;
}

std::vector<const FbConfig*> choose_configs(std::span<const FbConfig> configs,
                                            const egl::Attributes& wanted) {
    const int id = wire::value_of(wanted, GLX_FBCONFIG_ID, kDontCare);
    const bool wants_window =
        (wire::value_of(wanted, GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT) & GLX_WINDOW_BIT) != 0;
    const auto suits = [&](const FbConfig& config) {
        if (id != kDontCare) return config[GLX_FBCONFIG_ID] == id;
        return std::ranges::all_of(kAttributes, [&](const Attribute& each) {
            return (each.name == GLX_X_VISUAL_TYPE && !wants_window) ||
                   matches(each, wire::value_of(wanted, each.name, each.wanted), config[each.name]);
        });
    };

    std::vector<const FbConfig*> chosen;
    for (const FbConfig& config : configs) {
        if (suits(config)) chosen.push_back(&config);
    }
    std::ranges::sort(chosen, {}, [&](const FbConfig* config) { return rank(*config, wanted); });
    return chosen;
}

egl::Attributes read_visual_attributes(const int* list) {
    egl::Attributes attributes{{GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT}, {GLX_DOUBLEBUFFER, False}};
    for (; list != nullptr && *list != None; ++list) {
        const int name = *list;
        const bool is_boolean =
            contains(std::array{GLX_USE_GL, GLX_DOUBLEBUFFER, GLX_STEREO}, name);
        attributes.push_back(name == GLX_RGBA ? wire::Attribute{GLX_RENDER_TYPE, GLX_RGBA_BIT}
                                              : wire::Attribute{name, is_boolean ? True : *++list});
    }
    return attributes;
}

}  // namespace goldpipe::guest::glx
