#include "guest_encoder/egl/display.h"

#include "guest_encoder/gl/lasting_text.h"
#include "transport/api/word_list.h"

namespace goldpipe::guest::egl {
namespace {

/// These the guest implements by itself, or on top of EGL 1.5.
constexpr std::array kOwnExtensions{"EGL_ANDROID_blob_cache",
                                    "EGL_ANDROID_framebuffer_target",
                                    "EGL_ANDROID_get_native_client_buffer",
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

/// These need a VM's GPU device.
constexpr std::array kDmaBufExtensions{"EGL_EXT_image_dma_buf_import",
                                       "EGL_EXT_image_dma_buf_import_modifiers",
                                       "EGL_MESA_image_dma_buf_export"};

std::string advertised_extensions(std::string_view hosts, bool describes_device,
                                  bool has_dma_bufs) {
    std::vector<std::string> names = split_words(hosts);
    std::erase_if(names,
                  [](const std::string& name) { return !contains(kForwardedExtensions, name); });
    if (describes_device && contains(split_words(hosts), "EGL_MESA_query_driver"))
        names.emplace_back("EGL_MESA_query_driver");
    names.insert(names.end(), kOwnExtensions.begin(), kOwnExtensions.end());
    if (has_dma_bufs) names.insert(names.end(), kDmaBufExtensions.begin(), kDmaBufExtensions.end());
    std::ranges::sort(names);
    return join_words(names);
}

}  // namespace

Display::Display(EGLDisplay its_handle,
                 const std::function<std::unique_ptr<WindowSystem>()>& open_windows)
    : handle(its_handle) {
    const std::shared_ptr<Connection> connection = connect();
    const auto hosts = message::DescribeDisplay(*ThreadState::get().stream_for(*connection));
    const bool is_recent = connection->knows(Op::kCreateDesktopContext);
    extensions_ = keep_for_ever(
        advertised_extensions(hosts.extensions, is_recent, connection->device() != nullptr));
    windows_ = open_windows();
    const auto visual = windows_ ? std::optional(windows_->visual()) : std::nullopt;
    for (const wire::ConfigValues& values : hosts.configs)
        configs_.emplace_back(values, visual, is_recent);
}

bool Display::has_desktop_gl() const {
    return std::ranges::any_of(configs_, [](const Config& config) {
        return (config[EGL_RENDERABLE_TYPE] & EGL_OPENGL_BIT) != 0;
    });
}

void Display::terminate() {
    std::unique_lock lock(egl_lock);
    is_terminated_ = true;
    const auto objects = std::exchange(objects_, {});
    lock.unlock();
    for (const auto& [number, object] : objects) object->destroyed();
}

bool Display::has(std::string_view extension) const {
    return contains(split_words(*extensions_), extension);
}

const Config& Display::config(EGLConfig wanted) const {
    const auto found = std::ranges::find(configs_, wanted, &Config::handle);
    require(found != configs_.end(), EGL_BAD_CONFIG);
    return *found;
}

void* Display::add(const std::shared_ptr<HostObject>& object) {
    std::unique_lock lock(egl_lock);
    if (!is_terminated_) return objects_.emplace(object->handle(), object).first->second->pointer();
    lock.unlock();
    object->destroyed();
    throw EglError{EGL_NOT_INITIALIZED};
}

std::shared_ptr<HostObject> Display::look_up(wire::Handle wanted) const {
    const auto entry = objects_.find(wanted);
    return entry != objects_.end() ? entry->second : nullptr;
}

}  // namespace goldpipe::guest::egl
