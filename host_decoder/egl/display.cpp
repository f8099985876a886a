#include "host_decoder/egl/display.h"

#include <array>
#include <cstdlib>
#include <stdexcept>

#include "host_decoder/egl/workbench.h"

namespace goldpipe::host {
namespace {

bool lists(const char* extensions, std::string_view extension) {
    return extensions != nullptr && contains(split_words(extensions), extension);
}

template <typename Function>
Function extension(const char* name) {
    return reinterpret_cast<Function>(eglGetProcAddress(name));
}

bool is_gpu(EGLDeviceEXT device) {
    const auto query = extension<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT");
    return !lists(query(device, EGL_EXTENSIONS), "EGL_MESA_device_software");
}

/// Null if the driver does not say.
EGLDeviceEXT device_of(EGLDisplay display) {
    const auto query = extension<PFNEGLQUERYDISPLAYATTRIBEXTPROC>("eglQueryDisplayAttribEXT");
    EGLAttrib device = 0;
    query(display, EGL_DEVICE_EXT, &device);
    return reinterpret_cast<EGLDeviceEXT>(device);
}

bool is_on_cpu(EGLDisplay display) {
    EGLDeviceEXT device = device_of(display);
    return device != nullptr && !is_gpu(device);
}

/// Null unless the X server's own GPU stands behind it. A CPU driver is better off without: its
/// X11 pbuffers are pixmaps in the server, to which every flush copies.
EGLDisplay x11_display(bool takes_cpu_driver) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, nullptr, nullptr);
    if (!eglInitialize(display, nullptr, nullptr)) return nullptr;
    if (takes_cpu_driver || !is_on_cpu(display)) return display;
    eglTerminate(display);
    return nullptr;
}

std::vector<EGLDeviceEXT> all_devices() {
    if (!lists(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS), "EGL_EXT_platform_device"))
        return {};
    std::vector<EGLDeviceEXT> devices(64);
    EGLint count = 0;
    extension<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT")(devices.size(), devices.data(),
                                                               &count);
    devices.resize(count);
    return devices;
}

/// The displays to try, best first.
std::vector<EGLDisplay> candidates(const Display::Wish& wish) {
    const std::vector<EGLDeviceEXT> devices = all_devices();
    const auto display_of = [](EGLDeviceEXT device) {
        return eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, nullptr);
    };
    if (wish.device >= std::ssize(devices)) {
        throw std::runtime_error("there is no EGL device " + std::to_string(wish.device) +
                                 ": the host has " + std::to_string(devices.size()) +
                                 ", counted from 0");
    }
    if (wish.device >= 0) return {display_of(devices[wish.device])};

    std::vector<EGLDisplay> gpus;
    std::vector<EGLDisplay> others;
    if (lists(eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS), "EGL_MESA_platform_surfaceless")) {
        others.push_back(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
    }
    for (EGLDeviceEXT device : devices)
        (is_gpu(device) ? gpus : others).push_back(display_of(device));
    if (wish.is_software) return others;
    const bool insists = std::getenv("GOLDPIPE_HOST_X11") != nullptr;
    if (wish.will_have_window && (insists || !gpus.empty())) {
        if (EGLDisplay display = x11_display(insists)) gpus.insert(gpus.begin(), display);
    }
    gpus.insert(gpus.end(), others.begin(), others.end());
    return gpus;
}

EGLDisplay open_display(const Display::Wish& wish) {
    const std::vector<EGLDisplay> displays = candidates(wish);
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

int Display::device_count() {
    return all_devices().size();
}

Display::Display(const Wish& wish)
    : display_(open_display(wish)),
      extensions_(eglQueryString(display_, EGL_EXTENSIONS)),
      picture_format_(is_on_cpu(display_) ? GL_BGRA_EXT : GL_RGBA8) {
    read_configs();
    if (configs_.empty()) throw std::runtime_error("the host's EGL has no config for GL ES 2");
}

Display::~Display() {
    eglTerminate(display_);
    eglReleaseThread();
}

std::string Display::describe() const {
    std::string text = std::string("EGL ") + eglQueryString(display_, EGL_VERSION) + " by " +
                       eglQueryString(display_, EGL_VENDOR);
    try {
        Workbench bench(*this);
        const Driver& gl = bench.enter();
        for (const GLenum name : {GL_RENDERER, GL_VERSION})
            text.append(", ") += reinterpret_cast<const char*>(gl.GetString(name));
        eglReleaseThread();
    } catch (const EglError&) {
        text += ", with no GL ES 3.0";
    }
    return text;
}

Display::Device Display::device() const {
    Device found{is_on_cpu(display_)};
    const auto text = [](const char* characters) {
        return characters != nullptr ? characters : "";
    };
    if (lists(extensions_.c_str(), "EGL_MESA_query_driver"))
        found.driver =
            text(extension<PFNEGLGETDISPLAYDRIVERNAMEPROC>("eglGetDisplayDriverName")(display_));
    if (EGLDeviceEXT own = device_of(display_)) {
        const auto query = extension<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT");
        found.node = text(query(own, EGL_DRM_DEVICE_FILE_EXT));
        found.render_node = text(query(own, EGL_DRM_RENDER_NODE_FILE_EXT));
    }
    return found;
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

EGLConfig Display::window_config() const {
    // Asking for no depth of colour sorts the smallest first, and so 24 bits before 30 or 32.
    constexpr std::array kWanted{EGL_BUFFER_SIZE, 24, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT,
                                 EGL_NONE};
    EGLConfig config = nullptr;
    EGLint count = 0;
    eglChooseConfig(display_, kWanted.data(), &config, 1, &count);
    return count == 1 ? config : nullptr;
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
