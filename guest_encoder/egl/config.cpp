#include "guest_encoder/egl/config.h"

#include <algorithm>

#include "goldpipe/android/gralloc.h"
#include "gralloc_goldfish/window/drm_formats.h"
#include "guest_encoder/egl/match.h"
#include "transport/api/word_list.h"

namespace goldpipe::guest::egl {
namespace {

struct Criterion {
    EGLint name;
    Match match;
    EGLint value;
    std::vector<EGLint> legal_values;  ///< Beside EGL_DONT_CARE. Empty if it is not an enum.
};

/// EGL 1.5, table 3.4, with the default of each.
std::vector<Criterion> default_criteria() {
    const std::vector<EGLint> boolean{EGL_FALSE, EGL_TRUE};
    return {
        {EGL_ALPHA_MASK_SIZE, Match::kAtLeast, 0},
        {EGL_ALPHA_SIZE, Match::kAtLeast, 0},
        {EGL_BIND_TO_TEXTURE_RGB, Match::kExact, EGL_DONT_CARE, boolean},
        {EGL_BIND_TO_TEXTURE_RGBA, Match::kExact, EGL_DONT_CARE, boolean},
        {EGL_BLUE_SIZE, Match::kAtLeast, 0},
        {EGL_BUFFER_SIZE, Match::kAtLeast, 0},
        {EGL_COLOR_BUFFER_TYPE,
         Match::kExact,
         EGL_RGB_BUFFER,
         {EGL_RGB_BUFFER, EGL_LUMINANCE_BUFFER}},
        {EGL_COLOR_COMPONENT_TYPE_EXT,
         Match::kExact,
         EGL_COLOR_COMPONENT_TYPE_FIXED_EXT,
         {EGL_COLOR_COMPONENT_TYPE_FIXED_EXT, EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT}},
        {EGL_CONFIG_CAVEAT,
         Match::kExact,
         EGL_DONT_CARE,
         {EGL_NONE, EGL_SLOW_CONFIG, EGL_NON_CONFORMANT_CONFIG}},
        {EGL_CONFIG_ID, Match::kExact, EGL_DONT_CARE},
        {EGL_CONFORMANT, Match::kMask, 0},
        {EGL_DEPTH_SIZE, Match::kAtLeast, 0},
        {EGL_FRAMEBUFFER_TARGET_ANDROID, Match::kExact, EGL_DONT_CARE, boolean},
        {EGL_GREEN_SIZE, Match::kAtLeast, 0},
        {EGL_LEVEL, Match::kExact, 0},
        {EGL_LUMINANCE_SIZE, Match::kAtLeast, 0},
        {EGL_MATCH_NATIVE_PIXMAP, Match::kIgnored, EGL_NONE},
        {EGL_MAX_PBUFFER_HEIGHT, Match::kIgnored, 0},
        {EGL_MAX_PBUFFER_PIXELS, Match::kIgnored, 0},
        {EGL_MAX_PBUFFER_WIDTH, Match::kIgnored, 0},
        {EGL_MAX_SWAP_INTERVAL, Match::kExact, EGL_DONT_CARE},
        {EGL_MIN_SWAP_INTERVAL, Match::kExact, EGL_DONT_CARE},
        {EGL_NATIVE_RENDERABLE, Match::kExact, EGL_DONT_CARE, boolean},
        {EGL_NATIVE_VISUAL_ID, Match::kIgnored, 0},
        {EGL_NATIVE_VISUAL_TYPE, Match::kExact, EGL_DONT_CARE},
        {EGL_RECORDABLE_ANDROID, Match::kExact, EGL_DONT_CARE, boolean},
        {EGL_RED_SIZE, Match::kAtLeast, 0},
        {EGL_RENDERABLE_TYPE, Match::kMask, EGL_OPENGL_ES_BIT},
        {EGL_SAMPLES, Match::kAtLeast, 0},
        {EGL_SAMPLE_BUFFERS, Match::kAtLeast, 0},
        {EGL_STENCIL_SIZE, Match::kAtLeast, 0},
        {EGL_SURFACE_TYPE, Match::kMask, EGL_WINDOW_BIT},
        {EGL_TRANSPARENT_BLUE_VALUE, Match::kExact, EGL_DONT_CARE},
        {EGL_TRANSPARENT_GREEN_VALUE, Match::kExact, EGL_DONT_CARE},
        {EGL_TRANSPARENT_RED_VALUE, Match::kExact, EGL_DONT_CARE},
        {EGL_TRANSPARENT_TYPE, Match::kExact, EGL_NONE, {EGL_NONE, EGL_TRANSPARENT_RGB}},
    };
}

/// GBM's programs look for blue in the low byte. The host converts at each swap.
EGLint drm_format_of(PixelFormat format) {
    if (format == PixelFormat::kRgba8888) format = PixelFormat::kBgra8888;
    return static_cast<EGLint>(goldpipe::android::find_drm_format(format)->code);
}

class Request {
public:
    explicit Request(const Attributes& wanted) {
        for (const auto [name, value] : wanted) set(name, value);

        if (value(EGL_CONFIG_ID) != EGL_DONT_CARE) {
            std::erase_if(criteria_,
                          [](const Criterion& each) { return each.name != EGL_CONFIG_ID; });
            return;
        }
        if ((value(EGL_SURFACE_TYPE) & EGL_WINDOW_BIT) == 0)
            set(EGL_NATIVE_VISUAL_TYPE, EGL_DONT_CARE);
        if (value(EGL_TRANSPARENT_TYPE) == EGL_NONE) {
            for (const EGLint name : {EGL_TRANSPARENT_RED_VALUE, EGL_TRANSPARENT_GREEN_VALUE,
                                      EGL_TRANSPARENT_BLUE_VALUE}) {
                set(name, EGL_DONT_CARE);
            }
        }
    }

    [[nodiscard]] bool matches(const Config& config) const {
        return std::ranges::all_of(criteria_, [&](const Criterion& each) {
            // Pixels are converted on their way, so a config suits every pixmap or none.
            if (each.name == EGL_MATCH_NATIVE_PIXMAP)
                return each.value == EGL_NONE || config.supports(EGL_PIXMAP_BIT);
            return each.value == EGL_DONT_CARE || each.match == Match::kIgnored ||
                   satisfies(config[each.name], each.match, each.value);
        });
    }

    /// Section 3.4.1.2. Smaller sorts first, and the enums happen to be in the spec's order.
    [[nodiscard]] auto rank(const Config& config) const {
        EGLint wanted_bits = 0;
        for (const EGLint name : {EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE}) {
            if (value(name) > 0) wanted_bits += config[name];
        }
        return std::array{config[EGL_CONFIG_CAVEAT],
                          config[EGL_COLOR_COMPONENT_TYPE_EXT],
                          -wanted_bits,
                          config[EGL_BUFFER_SIZE],
                          config[EGL_SAMPLE_BUFFERS],
                          config[EGL_SAMPLES],
                          config[EGL_DEPTH_SIZE],
                          config[EGL_STENCIL_SIZE],
                          config.id()};
    }

private:
    void set(EGLint name, EGLint value) {
        const auto criterion = std::ranges::find(criteria_, name, &Criterion::name);
        require(criterion != criteria_.end(), EGL_BAD_ATTRIBUTE);
        if (value == EGL_DONT_CARE) {
            require(name != EGL_LEVEL && name != EGL_MATCH_NATIVE_PIXMAP, EGL_BAD_ATTRIBUTE);
        } else {
            require(criterion->match != Match::kAtLeast || value >= 0, EGL_BAD_ATTRIBUTE);
            require(criterion->legal_values.empty() || contains(criterion->legal_values, value),
                    EGL_BAD_ATTRIBUTE);
        }
        criterion->value = value;
    }

    [[nodiscard]] EGLint value(EGLint name) const {
        const auto criterion = std::ranges::find(criteria_, name, &Criterion::name);
        return criterion != criteria_.end() ? criterion->value : EGL_DONT_CARE;
    }

    std::vector<Criterion> criteria_ = default_criteria();
};

}  // namespace

Config::Config(const wire::ConfigValues& host_values, const std::optional<Visual>& visual,
               bool has_desktop_gl)
    : values_{{EGL_ALPHA_MASK_SIZE, 0},
              {EGL_COLOR_BUFFER_TYPE, EGL_RGB_BUFFER},
              {EGL_LEVEL, 0},
              {EGL_LUMINANCE_SIZE, 0},
              {EGL_MAX_SWAP_INTERVAL, 0},
              {EGL_MIN_SWAP_INTERVAL, 0},
              {EGL_NATIVE_RENDERABLE, EGL_FALSE},
              {EGL_NATIVE_VISUAL_ID, 0},
              {EGL_NATIVE_VISUAL_TYPE, EGL_NONE},
              {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT},
              {EGL_TRANSPARENT_BLUE_VALUE, 0},
              {EGL_TRANSPARENT_GREEN_VALUE, 0},
              {EGL_TRANSPARENT_RED_VALUE, 0},
              {EGL_TRANSPARENT_TYPE, EGL_NONE}} {
    for (std::size_t i = 0; i < host_values.size(); ++i)
        values_[wire::kConfigAttributes[i]] = host_values[i];

    const EGLint apis = EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT |
                        (has_desktop_gl ? EGL_OPENGL_BIT : 0);
    values_[EGL_RENDERABLE_TYPE] &= apis;
    values_[EGL_CONFORMANT] &= apis;

    // eglBindTexImage copies 8 bits a channel, and that is lossless for no deeper config.
    const bool binds = values_[EGL_RED_SIZE] <= 8;
    values_[EGL_BIND_TO_TEXTURE_RGB] = binds;
    values_[EGL_BIND_TO_TEXTURE_RGBA] = binds;

    const bool is_fixed =
        values_[EGL_COLOR_COMPONENT_TYPE_EXT] == EGL_COLOR_COMPONENT_TYPE_FIXED_EXT;
    const bool has_windows = visual && (visual->id ? is_fixed : pixel_format() != 0);
    // Any buffer can go to a video encoder or to the display.
    values_[EGL_RECORDABLE_ANDROID] = values_[EGL_FRAMEBUFFER_TARGET_ANDROID] =
        has_windows && pixel_format() != 0;
    if (!has_windows) return;

    // Saying so also sorts those configs last, where only a program that wants one will find it.
    if (visual->is_eight_bit && values_[EGL_RED_SIZE] != 8 &&
        values_[EGL_CONFIG_CAVEAT] == EGL_NONE) {
        values_[EGL_CONFIG_CAVEAT] = EGL_SLOW_CONFIG;
    }
    values_[EGL_NATIVE_VISUAL_ID] = visual->id.value_or(
        visual->is_drm_format ? drm_format_of(PixelFormat{pixel_format()}) : pixel_format());
    values_[EGL_NATIVE_VISUAL_TYPE] = visual->type;
    values_[EGL_MAX_SWAP_INTERVAL] = visual->is_paced ? 1 : 0;
    values_[EGL_SURFACE_TYPE] |= EGL_WINDOW_BIT;
    // The host cannot copy into a multisampled surface: from a pixmap, or across a resize.
    if (values_[EGL_SAMPLES] != 0) return;
    values_[EGL_SURFACE_TYPE] |=
        EGL_SWAP_BEHAVIOR_PRESERVED_BIT | (visual->id ? EGL_PIXMAP_BIT : 0);
}

int Config::pixel_format() const {
    const bool has_alpha = (*this)[EGL_ALPHA_SIZE] != 0;
    switch ((*this)[EGL_RED_SIZE]) {
    case 5: return has_alpha ? 0 : HAL_PIXEL_FORMAT_RGB_565;
    case 8: return has_alpha ? HAL_PIXEL_FORMAT_RGBA_8888 : HAL_PIXEL_FORMAT_RGBX_8888;
    case 10: return HAL_PIXEL_FORMAT_RGBA_1010102;
    case 16: return HAL_PIXEL_FORMAT_RGBA_FP16;
    default: return 0;
    }
}

EGLint Config::operator[](EGLint name) const {
    const auto entry = values_.find(name);
    require(entry != values_.end(), EGL_BAD_ATTRIBUTE);
    return entry->second;
}

std::vector<const Config*> choose_configs(std::span<const Config> configs,
                                          const Attributes& wanted) {
    const Request request(wanted);
    std::vector<const Config*> chosen;
    for (const Config& config : configs) {
        if (request.matches(config)) chosen.push_back(&config);
    }
    std::ranges::sort(chosen, {}, [&](const Config* config) { return request.rank(*config); });
    return chosen;
}

}  // namespace goldpipe::guest::egl
