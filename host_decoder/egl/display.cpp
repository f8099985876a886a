#include "host_decoder/egl/display.h"

#include <array>
#include <charconv>
#include <optional>
#include <stdexcept>

namespace goldpipe::host {
namespace {

std::string text_of(const char* characters) {
    return characters != nullptr ? characters : "";
}

EGLint& attribute(wire::ConfigValues& values, EGLint name) {
    return values[std::ranges::find(wire::kConfigAttributes, name) -
                  wire::kConfigAttributes.begin()];
}

}  // namespace

std::string describe(const std::exception& error) {
    const auto* const of_egl = dynamic_cast<const EglError*>(&error);
    if (of_egl == nullptr) return error.what();
    std::array<char, 8> digits{};
    return "EGL error 0x" +
           std::string(digits.data(),
                       std::to_chars(digits.begin(), digits.end(), of_egl->code, 16).ptr);
}

std::string device_string(EGLDeviceEXT device, EGLint name) {
    return text_of(
        extension<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT")(device, name));
}

bool is_gpu(EGLDeviceEXT device) {
    return !contains(split_words(device_string(device, EGL_EXTENSIONS)),
                     "EGL_MESA_device_software");
}

Display::Display(EGLDisplay display) : display_(display, terminate) {
    EGLint major = 0;
    EGLint minor = 0;
    if (!eglInitialize(display, &major, &minor))
        throw std::runtime_error("it does not start (" + describe(EglError{eglGetError()}) + ')');
    if (major * 10 + minor < 15) throw std::runtime_error("it has no EGL 1.5");
    extensions_ = eglQueryString(display, EGL_EXTENSIONS);
    if (!has("EGL_KHR_surfaceless_context"))
        throw std::runtime_error("it has no EGL_KHR_surfaceless_context");
    read_device();
    read_configs();
    const auto has_es3 = [](wire::ConfigValues& values) {
        return (attribute(values, EGL_RENDERABLE_TYPE) & EGL_OPENGL_ES3_BIT) != 0;
    };
    if (std::ranges::none_of(values_, has_es3))
        throw std::runtime_error(
            "it has no GL ES 3.0, which the renderer needs for its own drawing");
    settle_es1();
}

void Display::terminate(EGLDisplay display) {
    eglTerminate(display);
    eglReleaseThread();
}

void Display::read_device() {
    if (has("EGL_MESA_query_driver")) {
        device_.driver =
            text_of(extension<PFNEGLGETDISPLAYDRIVERNAMEPROC>("eglGetDisplayDriverName")(get()));
    }
    // Where a GPU's own driver does not load, Mesa quietly puts this one on the same device.
    device_.is_software = device_.driver.ends_with("swrast");
    EGLAttrib found = 0;
    extension<PFNEGLQUERYDISPLAYATTRIBEXTPROC>("eglQueryDisplayAttribEXT")(get(), EGL_DEVICE_EXT,
                                                                           &found);
    if (auto* const own = reinterpret_cast<EGLDeviceEXT>(found)) {
        device_.is_software |= !is_gpu(own);
        device_.node = device_string(own, EGL_DRM_DEVICE_FILE_EXT);
        device_.render_node = device_string(own, EGL_DRM_RENDER_NODE_FILE_EXT);
    }
}

void Display::read_configs() {
    EGLint count = 0;
    eglGetConfigs(get(), nullptr, 0, &count);
    std::vector<EGLConfig> all(count);
    eglGetConfigs(get(), all.data(), count, &count);

    for (EGLConfig config : all) {
        const auto value_of = [&](EGLint name) {
            // What a driver without EGL_EXT_pixel_format_float leaves unsaid.
            EGLint value =
                name == EGL_COLOR_COMPONENT_TYPE_EXT ? EGL_COLOR_COMPONENT_TYPE_FIXED_EXT : 0;
            eglGetConfigAttrib(get(), config, name, &value);
            return value;
        };
        if ((value_of(EGL_SURFACE_TYPE) & EGL_PBUFFER_BIT) == 0 ||
            (value_of(EGL_RENDERABLE_TYPE) & EGL_OPENGL_ES2_BIT) == 0 ||
            value_of(EGL_COLOR_BUFFER_TYPE) != EGL_RGB_BUFFER) {
            continue;
        }
        configs_.push_back(config);
        std::ranges::transform(wire::kConfigAttributes, values_.emplace_back().begin(), value_of);
    }
}

/// A config's own word on ES 1.1 is not to be trusted: Mesa claims it even when built without it.
void Display::settle_es1() {
    std::optional<bool> has_own;
    for (std::size_t i = 0; i < values_.size(); ++i) {
        EGLint& apis = attribute(values_[i], EGL_RENDERABLE_TYPE);
        if ((apis & EGL_OPENGL_BIT) != 0) {
            apis |= EGL_OPENGL_ES_BIT;  // A compatibility context can stand in.
        } else if ((apis & EGL_OPENGL_ES_BIT) != 0) {
            // The version is 1 unless another is asked for.
            if (!has_own)
                has_own = eglDestroyContext(get(),
                                            eglCreateContext(get(), configs_[i], nullptr, nullptr));
            if (*has_own) continue;
            apis &= ~EGL_OPENGL_ES_BIT;
            attribute(values_[i], EGL_CONFORMANT) &= ~EGL_OPENGL_ES_BIT;
        }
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
