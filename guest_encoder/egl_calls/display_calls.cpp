// The EGL calls for displays and configs.
#include "guest_encoder/android/android_system.h"
#include "guest_encoder/android/native_objects.h"
#include "guest_encoder/egl_calls/entry.h"
#include "guest_encoder/egl_calls/platforms.h"
#include "guest_encoder/gl/program_cache.h"
#include "guest_encoder/x11/x11_system.h"

using namespace goldpipe;
using namespace goldpipe::guest::egl;

namespace {

constexpr const char* kVersion = "1.5 goldpipe " GOLDPIPE_VERSION;
constexpr const char* kClientExtensions =
    "EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration "
    "EGL_EXT_device_query EGL_EXT_platform_base EGL_EXT_platform_device EGL_EXT_platform_wayland "
    "EGL_EXT_platform_x11 EGL_EXT_platform_xcb EGL_KHR_client_get_all_proc_addresses "
    "EGL_KHR_debug EGL_KHR_platform_android EGL_KHR_platform_wayland EGL_KHR_platform_x11 "
    "EGL_MESA_platform_surfaceless";

const char* client_extensions() {
    static const auto* const names =
        new std::string(std::string(kClientExtensions) +
                        (has_gbm_platform() ? " EGL_KHR_platform_gbm EGL_MESA_platform_gbm" : ""));
    return names->c_str();
}

EGLDisplay platform_display(EGLenum platform, void* native, const Attributes& attributes) {
    EGLint screen_attribute = EGL_NONE;
    switch (platform) {
    case EGL_PLATFORM_X11_KHR: screen_attribute = EGL_PLATFORM_X11_SCREEN_KHR; break;
    case EGL_PLATFORM_XCB_EXT: screen_attribute = EGL_PLATFORM_XCB_SCREEN_EXT; break;
    case EGL_PLATFORM_WAYLAND_KHR: break;
    case EGL_PLATFORM_GBM_KHR: require(has_gbm_platform(), EGL_BAD_PARAMETER); break;
    case EGL_PLATFORM_ANDROID_KHR:
    case EGL_PLATFORM_SURFACELESS_MESA: require(native == nullptr, EGL_BAD_PARAMETER); break;
    case EGL_PLATFORM_DEVICE_EXT:
        require(native == Driver::instance().device(), EGL_BAD_PARAMETER);
        break;
    default: throw EglError{EGL_BAD_PARAMETER};
    }
    Driver::Key key{platform, native};
    for (const auto [name, value] : attributes) {
        require(name == screen_attribute && value >= 0, EGL_BAD_ATTRIBUTE);
        key.screen = value;
    }
    return Driver::instance().handle_for(key);
}

/// Where libglvnd stands in front of the driver, it has made much the same guess already.
EGLenum guess_platform(void* native) {
    const char* const chosen = std::getenv("EGL_PLATFORM");
    const std::string_view name = chosen != nullptr ? chosen : "";
    if (name == "android") return EGL_PLATFORM_ANDROID_KHR;
    if (name == "surfaceless") return EGL_PLATFORM_SURFACELESS_MESA;
    if (name == "wayland" || goldpipe::guest::android::is_wayland_display(native))
        return EGL_PLATFORM_WAYLAND_KHR;
    if (native != nullptr && goldpipe::guest::android::is_gbm_device(native))
        return EGL_PLATFORM_GBM_KHR;
    const char* const x_display = std::getenv("DISPLAY");
    // The composer's X server does not run until a program asks for it.
    const bool is_x11 = native != nullptr || (x_display != nullptr && *x_display != '\0' &&
                                              !goldpipe::guest::x11::is_composers_display());
    return is_x11 ? EGL_PLATFORM_X11_KHR : EGL_PLATFORM_ANDROID_KHR;
}

void list_configs(const std::vector<const Config*>& found, EGLConfig* configs, EGLint room,
                  EGLint* count) {
    const auto total = static_cast<EGLint>(found.size());
    answer(count, configs != nullptr ? std::clamp(room, 0, total) : total);
    for (EGLint i = 0; configs != nullptr && i < *count; ++i) configs[i] = found[i]->handle();
}

}  // namespace

GOLDPIPE_EXPORT EGLint eglGetError() {
    return std::exchange(last_error, EGL_SUCCESS);
}

GOLDPIPE_EXPORT EGLDisplay eglGetDisplay(EGLNativeDisplayType native) {
    return enter([&] { return platform_display(guess_platform(native), native, {}); });
}

GOLDPIPE_EXPORT EGLDisplay eglGetPlatformDisplay(EGLenum platform, void* native,
                                                 const EGLAttrib* list) {
    return enter([&] { return platform_display(platform, native, read_attributes(list)); });
}

GOLDPIPE_EXPORT EGLDisplay eglGetPlatformDisplayEXT(EGLenum platform, void* native,
                                                    const EGLint* list) {
    return enter([&] { return platform_display(platform, native, read_attributes(list)); });
}

GOLDPIPE_EXPORT EGLBoolean eglInitialize(EGLDisplay handle, EGLint* major, EGLint* minor) {
    return enter([&] {
        Driver::instance().initialize(handle, open_window_system);
        if (major != nullptr) *major = 1;
        if (minor != nullptr) *minor = 5;
    });
}

GOLDPIPE_EXPORT EGLBoolean eglTerminate(EGLDisplay handle) {
    return enter([&] { Driver::instance().terminate(handle); });
}

GOLDPIPE_EXPORT const char* eglQueryString(EGLDisplay handle, EGLint name) {
    if (handle == EGL_NO_DISPLAY && (name == EGL_EXTENSIONS || name == EGL_VERSION)) {
        return enter([&] { return name == EGL_EXTENSIONS ? client_extensions() : kVersion; });
    }
    return enter(handle, [&](Display& display) -> const char* {
        switch (name) {
        case EGL_CLIENT_APIS: return display.has_desktop_gl() ? "OpenGL OpenGL_ES" : "OpenGL_ES";
        case EGL_EXTENSIONS: return display.extensions().c_str();
        case EGL_VENDOR: return "goldpipe";
        case EGL_VERSION: return kVersion;
        default: throw EglError{EGL_BAD_PARAMETER};
        }
    });
}

/// The displays share one renderer, and so the last functions to be given serve them all.
GOLDPIPE_EXPORT void eglSetBlobCacheFuncsANDROID(EGLDisplay handle, EGLSetBlobFuncANDROID set,
                                                 EGLGetBlobFuncANDROID get) {
    enter(handle, [&](Display&) {
        require(set != nullptr && get != nullptr && Driver::instance().take_blob_cache(handle),
                EGL_BAD_PARAMETER);
        goldpipe::guest::set_blob = set;
        goldpipe::guest::get_blob = get;
    });
}

GOLDPIPE_EXPORT EGLBoolean eglGetConfigs(EGLDisplay handle, EGLConfig* configs, EGLint room,
                                         EGLint* count) {
    return enter(handle, [&](Display& display) {
        std::vector<const Config*> all;
        for (const Config& config : display.configs()) all.push_back(&config);
        list_configs(all, configs, room, count);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglChooseConfig(EGLDisplay handle, const EGLint* list,
                                           EGLConfig* configs, EGLint room, EGLint* count) {
    return enter(handle, [&](Display& display) {
        require(count != nullptr, EGL_BAD_PARAMETER);
        list_configs(choose_configs(display.configs(), read_attributes(list)), configs, room,
                     count);
    });
}

GOLDPIPE_EXPORT EGLBoolean eglGetConfigAttrib(EGLDisplay handle, EGLConfig config, EGLint name,
                                              EGLint* value) {
    return enter(handle, [&](Display& display) { answer(value, display.config(config)[name]); });
}
