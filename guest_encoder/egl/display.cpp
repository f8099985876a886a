#include "guest_encoder/egl/display.h"

#include "guest_encoder/android/android_system.h"
#include "guest_encoder/x11/x11_system.h"
#include "transport/api/word_list.h"
#include "transport/system/log.h"

namespace goldpipe::guest::egl {
namespace {

/// These the guest implements by itself, or on top of EGL 1.5.
constexpr std::array kOwnExtensions{"EGL_ANDROID_blob_cache",
                                    "EGL_ANDROID_framebuffer_target",
                                    "EGL_ANDROID_image_native_buffer",
                                    "EGL_ANDROID_native_fence_sync",
                                    "EGL_ANDROID_presentation_time",
                                    "EGL_ANDROID_recordable",
                                    "EGL_EXT_buffer_age",
                                    "EGL_EXT_swap_buffers_with_damage",
                                    "EGL_KHR_config_attribs",
                                    "EGL_KHR_create_context",
                                    "EGL_KHR_create_context_no_error",
                                    "EGL_KHR_fence_sync",
                                    "EGL_KHR_get_all_proc_addresses",
                                    "EGL_KHR_image",
                                    "EGL_KHR_image_base",
                                    "EGL_KHR_partial_update",
                                    "EGL_KHR_reusable_sync",
                                    "EGL_KHR_swap_buffers_with_damage",
                                    "EGL_KHR_wait_sync"};

/// These work if the host's driver has them.
constexpr std::array kForwardedExtensions{
    "EGL_EXT_create_context_robustness", "EGL_EXT_pixel_format_float",
    "EGL_KHR_context_flush_control",     "EGL_KHR_gl_colorspace",
    "EGL_KHR_gl_renderbuffer_image",     "EGL_KHR_gl_texture_2D_image",
    "EGL_KHR_gl_texture_3D_image",       "EGL_KHR_gl_texture_cubemap_image",
    "EGL_KHR_no_config_context",         "EGL_KHR_surfaceless_context",
    "EGL_MESA_configless_context"};

std::string advertised_extensions(std::string_view hosts) {
    std::vector<std::string> names = split_words(hosts);
    std::erase_if(names,
                  [](const std::string& name) { return !contains(kForwardedExtensions, name); });
    names.insert(names.end(), kOwnExtensions.begin(), kOwnExtensions.end());
    std::ranges::sort(names);
    return join_words(names);
}

std::unique_ptr<WindowSystem> open_window_system(const Display::Key& key) {
    switch (key.platform) {
    case EGL_PLATFORM_X11_KHR:
    case EGL_PLATFORM_XCB_EXT: return x11::open_system(key.platform, key.native, key.screen);
    case EGL_PLATFORM_ANDROID_KHR: return android::open_system();
    case EGL_PLATFORM_WAYLAND_KHR: return android::open_wayland_system(key.native);
    default: return nullptr;
    }
}

}  // namespace

void Display::initialize() {
    if (is_initialized_) return;
    StreamPool::instance().notice_loss();
    try {
        Reply reply = ThreadState::get().stream().request(Op::kDescribeDisplay);
        // A program may keep the string from before eglTerminate.
        if (const std::string hosts = reply.text(); extensions_.empty())
            extensions_ = advertised_extensions(hosts);
        const auto host_configs = reply.array<wire::ConfigValues>();

        windows_ = open_window_system(key);
        const auto visual = windows_ ? std::optional(windows_->visual()) : std::nullopt;
        configs_.clear();
        for (const wire::ConfigValues& values : host_configs) configs_.emplace_back(values, visual);
    } catch (const std::runtime_error& error) {
        log_line(error.what());
        throw EglError{EGL_NOT_INITIALIZED};
    }
    is_initialized_ = true;
}

void Display::terminate() {
    is_initialized_ = false;
    for (const auto& [handle, object] : objects_) object->destroyed();
    objects_.clear();
    windows_.reset();
}

std::shared_ptr<void> Display::disown() {
    is_initialized_ = false;
    return std::make_shared<std::pair<Objects, std::unique_ptr<WindowSystem>>>(
        std::exchange(objects_, {}), std::move(windows_));
}

bool Display::has(std::string_view extension) const {
    return contains(split_words(extensions_), extension);
}

const Config& Display::config(EGLConfig handle) const {
    const auto found = std::ranges::find(configs_, handle, &Config::handle);
    require(found != configs_.end(), EGL_BAD_CONFIG);
    return *found;
}

void* Display::add(const std::shared_ptr<HostObject>& object) {
    objects_.emplace(object->handle(), object);
    return object->pointer();
}

}  // namespace goldpipe::guest::egl
