// The GLX calls for strings, visuals and configs.
#include "guest_encoder/glx/entry.h"

using namespace goldpipe;
using namespace goldpipe::guest::glx;

namespace {

/// The program frees it with XFree.
GLXFBConfig* list_of(const std::vector<const FbConfig*>& configs, int* count) {
    if (configs.empty()) return nullptr;
    auto* const list = static_cast<GLXFBConfig*>(std::calloc(configs.size(), sizeof(void*)));
    if (list == nullptr) throw std::bad_alloc();
    std::ranges::transform(configs, list, handle_of);
    if (count != nullptr) *count = static_cast<int>(configs.size());
    return list;
}

XVisualInfo* visual_of(Display* display, const FbConfig& config) {
    XVisualInfo wanted{.visualid = static_cast<VisualID>(config[GLX_VISUAL_ID]),
                       .screen = config[GLX_SCREEN]};
    int count = 0;
    return xlib().GetVisualInfo(display, VisualIDMask | VisualScreenMask, &wanted, &count);
}

int get_attribute(const FbConfig& config, int name, int* value) {
    const std::optional<int> found = config.find(name);
    if (found && value != nullptr) *value = *found;
    return found ? Success : GLX_BAD_ATTRIBUTE;
}

}  // namespace

GOLDPIPE_EXPORT const char* glXQueryExtensionsString(Display* display, int screen) {
    return enter(display, Request::kNone,
                 [&] { return Registry::get().screen(display, screen)->extensions.c_str(); });
}

/// The X server's own GLX takes no part, so the driver answers for both ends.
GOLDPIPE_EXPORT const char* glXQueryServerString(Display* display, int screen, int name) {
    switch (name) {
    case GLX_VENDOR:
    case GLX_VENDOR_NAMES_EXT: return "goldpipe";
    case GLX_VERSION: return "1.4";
    case GLX_EXTENSIONS: return glXQueryExtensionsString(display, screen);
    default: return nullptr;
    }
}

GOLDPIPE_EXPORT const char* glXGetClientString(Display* display, int name) {
    return glXQueryServerString(display, DefaultScreen(display), name);
}

GOLDPIPE_EXPORT GLXFBConfig* glXGetFBConfigs(Display* display, int screen, int* count) {
    if (count != nullptr) *count = 0;
    return enter(display, Request::kNone, [&] {
        std::vector<const FbConfig*> all;
        for (const FbConfig& each : Registry::get().screen(display, screen)->configs.all())
            all.push_back(&each);
        return list_of(all, count);
    });
}

GOLDPIPE_EXPORT GLXFBConfig* glXChooseFBConfig(Display* display, int screen, const int* list,
                                               int* count) {
    if (list == nullptr) return glXGetFBConfigs(display, screen, count);
    if (count != nullptr) *count = 0;
    return enter(display, Request::kNone, [&] {
        const std::span all = Registry::get().screen(display, screen)->configs.all();
        return list_of(choose_configs(all, read_attributes(list)), count);
    });
}

GOLDPIPE_EXPORT int glXGetFBConfigAttrib(Display* /*display*/, GLXFBConfig handle, int name,
                                         int* value) {
    const FbConfig* const config = ScreenConfigs::find(handle);
    return config != nullptr ? get_attribute(*config, name, value) : GLX_BAD_VISUAL;
}

GOLDPIPE_EXPORT XVisualInfo* glXGetVisualFromFBConfig(Display* display, GLXFBConfig handle) {
    return enter(display, Request::kNone, [&] { return visual_of(display, config_of(handle)); });
}

GOLDPIPE_EXPORT XVisualInfo* glXChooseVisual(Display* display, int screen, int* list) {
    return enter(display, Request::kNone, [&]() -> XVisualInfo* {
        ScreenConfigs& configs = Registry::get().screen(display, screen)->configs;
        const auto chosen = choose_configs(configs.all(), read_visual_attributes(list));
        if (chosen.empty()) return nullptr;
        const auto has_own_visual = std::ranges::find_if(chosen, [&](const FbConfig* each) {
            return !each->is_translucent && configs.of_visual((*each)[GLX_VISUAL_ID]) == each;
        });
        const FbConfig& best = **(has_own_visual != chosen.end() ? has_own_visual : chosen.begin());
        configs.note_chosen(best);
        return visual_of(display, best);
    });
}

GOLDPIPE_EXPORT int glXGetConfig(Display* display, XVisualInfo* visual, int name, int* value) {
    const FbConfig* const config =
        enter(display, Request::kNone, [&] { return &config_of(display, visual); });
    if (config != nullptr) return get_attribute(*config, name, value);
    if (name != GLX_USE_GL || value == nullptr) return GLX_BAD_VISUAL;
    *value = False;
    return Success;
}
