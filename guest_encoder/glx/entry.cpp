#include "guest_encoder/glx/entry.h"

#include <glvnd/libglxabi.h>

namespace goldpipe::guest::glx {
namespace {

int x_error_of(EGLint error) {
    switch (error) {
    case EGL_BAD_ACCESS: return BadAccess;
    case EGL_BAD_ATTRIBUTE:
    case EGL_BAD_PARAMETER: return BadValue;
    case EGL_BAD_CONFIG: return kBadFbConfig;
    case EGL_BAD_CONTEXT:
    case EGL_CONTEXT_LOST: return kBadContext;
    case EGL_BAD_MATCH: return BadMatch;
    case EGL_BAD_NATIVE_PIXMAP: return BadPixmap;
    case EGL_BAD_NATIVE_WINDOW: return kBadDrawable;
    default: return BadAlloc;
    }
}

void* find_function(const GLubyte* name) {
    return reinterpret_cast<void*>(eglGetProcAddress(reinterpret_cast<const char*>(name)));
}

}  // namespace

void report(::Display* display, Request request, const std::exception& failure) noexcept {
    const auto* const own = dynamic_cast<const GlxError*>(&failure);
    const GlxError error = own != nullptr ? *own : GlxError(x_error_of(absorb(failure).egl));
    try {
        if (request != Request::kNone && display != nullptr)
            send_error(display, error, static_cast<int>(request));
    } catch (const std::exception& cause) {
        absorb(cause);
    }
}

const FbConfig& config_of(GLXFBConfig handle) {
    const FbConfig* const config = ScreenConfigs::find(handle);
    if (config == nullptr) throw GlxError(kBadFbConfig);
    return *config;
}

const FbConfig& config_of(::Display* display, const XVisualInfo* visual) {
    if (visual == nullptr) throw GlxError(BadValue);
    const FbConfig* const config =
        Registry::get().screen(display, visual->screen)->configs.of_visual(visual->visualid);
    if (config == nullptr) throw GlxError(BadValue, visual->visualid);
    return *config;
}

}  // namespace goldpipe::guest::glx

/// This vendor is chosen by name, and so for every screen. The functions of its extensions
/// therefore need no stubs to find their vendor.
GOLDPIPE_EXPORT Bool __glx_Main(std::uint32_t version, const __GLXapiExports* /*exports*/,
                                __GLXvendorInfo* /*vendor*/, __GLXapiImports* imports) {
    if (GLX_VENDOR_ABI_GET_MAJOR_VERSION(version) != GLX_VENDOR_ABI_MAJOR_VERSION) return False;
    imports->isScreenSupported = [](Display*, int) -> Bool { return True; };
    imports->getProcAddress = goldpipe::guest::glx::find_function;
    imports->getDispatchAddress = [](const GLubyte* name) {
        const bool is_glx =
            std::string_view(reinterpret_cast<const char*>(name)).starts_with("glX");
        return is_glx ? goldpipe::guest::glx::find_function(name) : nullptr;
    };
    imports->setDispatchIndex = [](const GLubyte*, int) {};
    return True;
}
