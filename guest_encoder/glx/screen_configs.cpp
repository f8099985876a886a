#include "guest_encoder/glx/screen_configs.h"

namespace goldpipe::guest::glx {
namespace {

constexpr int kTranslucentDepth = 32;

/// The most wanted sort first, and so have visuals of their own. The first has the default one.
auto popularity(const FbConfig& config) {
    return std::array{config[GLX_RENDER_TYPE],   config[GLX_CONFIG_CAVEAT],
                      config[GLX_SAMPLES],       config[GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB],
                      -config[GLX_DOUBLEBUFFER], -config[GLX_STENCIL_SIZE],
                      -config[GLX_DEPTH_SIZE],   -config[GLX_BUFFER_SIZE]};
}

std::vector<FbConfig> make_configs(const egl::Display& display, bool has_translucent_visual) {
    std::vector<FbConfig> configs;
    const bool has_srgb = display.has("EGL_KHR_gl_colorspace");
    for (const egl::Config& base : display.configs()) {
        // A program that asks for the most bits would get a deep one, and a window has only eight.
        const bool is_too_deep = base.supports(EGL_WINDOW_BIT) && base[EGL_RED_SIZE] > 8;
        if ((base[EGL_RENDERABLE_TYPE] & EGL_OPENGL_BIT) == 0 || is_too_deep) continue;
        for (const bool is_double : {true, false}) {
            configs.emplace_back(base, is_double, false);
            if (has_srgb && base[EGL_RED_SIZE] == 8) configs.emplace_back(base, is_double, true);
        }
    }
    std::ranges::stable_sort(configs, {}, popularity);
    for (std::size_t i = 0, opaque = configs.size(); has_translucent_visual && i < opaque; ++i) {
        if (configs[i][GLX_ALPHA_SIZE] != 8 || !configs[i].supports(GLX_WINDOW_BIT)) continue;
        configs.push_back(configs[i]);
        configs.back().is_translucent = true;
    }
    return configs;
}

}  // namespace

struct ScreenConfigs::Known {
    static Known& get() {
        static auto* const known = new Known;
        return *known;
    }

    std::mutex mutex;
    std::map<Key, std::unique_ptr<ScreenConfigs>> screens;
};

ScreenConfigs& ScreenConfigs::of(::Display* display, int screen, const egl::Display& base) {
    XVisualInfo wanted{.screen = screen};
    int count = 0;
    XVisualInfo* const found = xlib().GetVisualInfo(display, VisualScreenMask, &wanted, &count);
    Key key{screen, {}};
    for (const XVisualInfo& each : std::span(found, count)) {
        if (each.c_class != TrueColor && each.c_class != DirectColor) continue;
        const bool is_default = each.visual == DefaultVisual(display, screen);
        key.second.insert(is_default ? key.second.begin() : key.second.end(),
                          {each.visualid, each.depth, each.c_class == TrueColor});
    }
    xlib().Free(found);

    Known& known = Known::get();
    const std::lock_guard lock(known.mutex);
    std::unique_ptr<ScreenConfigs>& configs = known.screens[key];
    if (!configs) configs.reset(new ScreenConfigs(key, base));
    return *configs;
}

const FbConfig* ScreenConfigs::find(GLXFBConfig handle) {
    const auto* const config = reinterpret_cast<const FbConfig*>(handle);
    Known& known = Known::get();
    const std::lock_guard lock(known.mutex);
    for (const auto& [key, screen] : known.screens) {
        if (!screen) continue;
        const std::span all = screen->all();
        if (!std::less()(config, all.data()) && std::less()(config, all.data() + all.size()))
            return config;
    }
    return nullptr;
}

ScreenConfigs::ScreenConfigs(const Key& key, const egl::Display& base) {
    const auto& [screen, visuals] = key;
    if (visuals.empty()) return;
    configs_ =
        make_configs(base, visuals.front().depth != kTranslucentDepth &&
                               std::ranges::any_of(visuals, [](const VisualKind& each) {
                                   return each.depth == kTranslucentDepth && each.is_true_colour;
                               }));
    for (int id = 0; FbConfig & config : configs_) {
        config.values[GLX_FBCONFIG_ID] = ++id;
        config.values[GLX_SCREEN] = screen;
    }
    give_visuals(visuals);
}

void ScreenConfigs::give_visuals(const std::vector<VisualKind>& visuals) {
    for (FbConfig& config : configs_) {
        if (!config.supports(GLX_WINDOW_BIT)) continue;
        const int depth = config.is_translucent ? kTranslucentDepth : visuals.front().depth;
        const auto suits = [&](const VisualKind& each) {
            return each.depth == depth && (each.is_true_colour || each.id == visuals.front().id);
        };
        auto visual = std::ranges::find_if(visuals, [&](const VisualKind& each) {
            return suits(each) && !by_visual_.contains(each.id);
        });
        if (visual == visuals.end()) visual = std::ranges::find_if(visuals, suits);
        config.values[GLX_VISUAL_ID] = static_cast<int>(visual->id);
        by_visual_.emplace(visual->id, &config);
    }
    // A program may have been given its window, with any visual.
    for (const VisualKind& each : visuals) {
        if (!by_visual_.empty()) by_visual_.emplace(each.id, &configs_.front());
    }
}

const FbConfig* ScreenConfigs::of_visual(VisualID visual) const {
    const std::lock_guard lock(mutex_);
    const auto entry = by_visual_.find(visual);
    return entry != by_visual_.end() ? entry->second : nullptr;
}

void ScreenConfigs::note_chosen(const FbConfig& config) {
    const std::lock_guard lock(mutex_);
    by_visual_[config[GLX_VISUAL_ID]] = &config;
}

}  // namespace goldpipe::guest::glx
