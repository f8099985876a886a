#include "guest_encoder/gl/lasting_text.h"
#include "guest_encoder/x11/x11_system.h"
#include "transport/api/word_list.h"
// Xlib's macros come last.
#include "guest_encoder/glx/glx_screen.h"

namespace goldpipe::guest::glx {
namespace {

struct Extension {
    const char* name;
    const char* needs = nullptr;  ///< One of EGL's.
};

constexpr std::array kExtensions = std::to_array<Extension>({
    {"GLX_ARB_context_flush_control", "EGL_KHR_context_flush_control"},
    {"GLX_ARB_create_context"},
    {"GLX_ARB_create_context_no_error"},
    {"GLX_ARB_create_context_profile"},
    {"GLX_ARB_create_context_robustness", "EGL_EXT_create_context_robustness"},
    {"GLX_ARB_fbconfig_float", "EGL_EXT_pixel_format_float"},
    {"GLX_ARB_framebuffer_sRGB", "EGL_KHR_gl_colorspace"},
    {"GLX_ARB_get_proc_address"},
    {"GLX_ARB_multisample"},
    {"GLX_EXT_buffer_age"},
    {"GLX_EXT_create_context_es2_profile"},
    {"GLX_EXT_create_context_es_profile"},
    {"GLX_EXT_framebuffer_sRGB", "EGL_KHR_gl_colorspace"},
    {"GLX_EXT_no_config_context", "EGL_KHR_no_config_context"},
    {"GLX_EXT_swap_control"},
    {"GLX_EXT_texture_from_pixmap"},
    {"GLX_EXT_visual_info"},
    {"GLX_EXT_visual_rating"},
    {"GLX_MESA_copy_sub_buffer"},
    {"GLX_MESA_query_renderer"},
    {"GLX_MESA_swap_control"},
    {"GLX_SGI_make_current_read"},
    {"GLX_SGI_swap_control"},
});

std::string extensions_of(const egl::Display& base) {
    std::vector<std::string> names;
    for (const auto& [name, needs] : kExtensions) {
        if (needs == nullptr || base.has(needs)) names.emplace_back(name);
    }
    return join_words(names);
}

}  // namespace

GlxScreen::GlxScreen(::Display* its_display, int number)
    : display(its_display),
      base(EGL_NO_DISPLAY,
           [&] { return x11::open_system(EGL_PLATFORM_X11_KHR, its_display, number); }),
      configs(ScreenConfigs::of(its_display, number, base)),
      extensions(*keep_for_ever(extensions_of(base))) {}

const message::DescribeDriverFields& GlxScreen::driver() {
    const std::lock_guard lock(mutex_);
    if (!driver_)
        driver_ = message::DescribeDriver(*egl::ThreadState::get().stream_for(*egl::connect()));
    return *driver_;
}

const egl::Config* GlxScreen::config_for_context(const FbConfig* config) const {
    return config == nullptr || base.has("EGL_KHR_no_config_context") ? nullptr : &config->base;
}

std::shared_ptr<egl::EglContext> GlxScreen::spare_context(const FbConfig& config) {
    const egl::Config* const chosen = config_for_context(&config);
    const std::lock_guard lock(mutex_);
    std::shared_ptr<egl::EglContext>& context = spare_contexts_[chosen];
    if (!context || context->is_lost()) {
        context = std::make_shared<egl::EglContext>(base, EGL_OPENGL_API, chosen, nullptr,
                                                    egl::Attributes());
    }
    return context;
}

}  // namespace goldpipe::guest::glx
