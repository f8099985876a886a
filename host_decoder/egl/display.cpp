#include "host_decoder/egl/display.h"

#include <array>
#include <stdexcept>

namespace goldpipe::host {
namespace {

bool lists(const char* extensions, std::string_view extension) {
    return extensions != nullptr && contains(split_words(extensions), extension);
}

/// The displays to try, best first.
std::vector<EGLDisplay> candidates() {
    const char* const client = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    std::vector<EGLDisplay> gpus;
    std::vector<EGLDisplay> others;
    if (lists(client, "EGL_MESA_platform_surfaceless")) {
        others.push_back(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
    }
    if (lists(client, "EGL_EXT_platform_device")) {
        const auto query_devices =
            reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
        const auto query_string = reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(
            eglGetProcAddress("eglQueryDeviceStringEXT"));
        std::array<EGLDeviceEXT, 32> devices{};
        EGLint count = 0;
        query_devices(devices.size(), devices.data(), &count);
        for (EGLDeviceEXT device : std::span(devices).first(count)) {
            const bool is_gpu =
                !lists(query_string(device, EGL_EXTENSIONS), "EGL_MESA_device_software");
            (is_gpu ? gpus : others)
                .push_back(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, nullptr));
        }
    }
    gpus.insert(gpus.end(), others.begin(), others.end());
    return gpus;
}

EGLDisplay open_display() {
    const std::vector<EGLDisplay> displays = candidates();
    for (EGLDisplay display : displays) {
        EGLint major = 0;
        EGLint minor = 0;
        if (!eglInitialize(display, &major, &minor)) continue;
        if (major * 10 + minor >= 15) return display;
        eglTerminate(display);
    }
    throw std::runtime_error(displays.empty()
                                 ? "the host has no EGL driver that runs without a window system "
                                   "(Mesa's is in the packages libegl-mesa0 and libgl1-mesa-dri)"
                                 : "none of the host's EGL devices starts with EGL 1.5");
}

}  // namespace

Display::Display()
    : display_(open_display()), extensions_(eglQueryString(display_, EGL_EXTENSIONS)) {
    read_configs();
}

Display::~Display() {
    eglTerminate(display_);
    eglReleaseThread();
}

void Display::read_configs() {
    EGLint count = 0;
    eglGetConfigs(display_, nullptr, 0, &count);
    std::vector<EGLConfig> all(count);
    eglGetConfigs(display_, all.data(), count, &count);

    for (EGLConfig config : all) {
        const auto attribute = [&](EGLint name) {
            // What a driver without EGL_EXT_pixel_format_float leaves unsaid.
            EGLint value =
                name == EGL_COLOR_COMPONENT_TYPE_EXT ? EGL_COLOR_COMPONENT_TYPE_FIXED_EXT : 0;
            eglGetConfigAttrib(display_, config, name, &value);
            return value;
        };
        if ((attribute(EGL_SURFACE_TYPE) & EGL_PBUFFER_BIT) == 0 ||
            (attribute(EGL_RENDERABLE_TYPE) & EGL_OPENGL_ES2_BIT) == 0 ||
            attribute(EGL_COLOR_BUFFER_TYPE) != EGL_RGB_BUFFER) {
            continue;
        }
        configs_.push_back(config);
        std::ranges::transform(wire::kConfigAttributes, values_.emplace_back().begin(), attribute);
    }
}

EGLConfig Display::config(EGLint id) const {
    static_assert(wire::kConfigAttributes.front() == EGL_CONFIG_ID);
    if (id == 0) return EGL_NO_CONFIG_KHR;
    for (std::size_t i = 0; i < values_.size(); ++i) {
        if (values_[i].front() == id) return configs_[i];
    }
    throw EglError{EGL_BAD_CONFIG};
}

}  // namespace goldpipe::host
