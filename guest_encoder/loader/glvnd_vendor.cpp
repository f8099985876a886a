// The loader, as a libglvnd EGL vendor library. libglvnd starts it once, whatever the threads do.
// It hands over the chosen driver's functions, to which a program's calls then go.

#include "guest_encoder/exports.h"
#include "guest_encoder/loader/chosen_driver.h"
#include "guest_encoder/loader/glvnd_dispatch.h"
#include "guest_encoder/loader/layers.h"
#include "guest_encoder/loader/system_vendor.h"
#include "transport/api/word_list.h"
#include "transport/guest/route.h"
#include "transport/system/log.h"

namespace goldpipe::guest::loader {
namespace {

template <typename Function>
Function driver_function(const char* name) {
    return reinterpret_cast<Function>(chosen_driver().look_up(name));
}

EGLDisplay get_platform_display(EGLenum platform, void* native, const EGLAttrib* attributes) {
    const auto get = driver_function<PFNEGLGETPLATFORMDISPLAYPROC>("eglGetPlatformDisplay");
    if (platform != EGL_NONE && get != nullptr) return get(platform, native, attributes);
    return driver_function<PFNEGLGETDISPLAYPROC>("eglGetDisplay")(native);
}

/// libglvnd wants the platform extensions apart from the other client extensions.
const char* get_vendor_string(int name) {
    static const auto* const platforms = [] {
        const char* const all = driver_function<PFNEGLQUERYSTRINGPROC>("eglQueryString")(
            EGL_NO_DISPLAY, EGL_EXTENSIONS);
        std::vector<std::string> names = split_words(all != nullptr ? all : "");
        std::erase_if(names, [](const std::string& each) {
            return each.find("_platform_") == std::string::npos || each == "EGL_EXT_platform_base";
        });
        return new std::string(join_words(names));
    }();
    return name == __EGL_VENDOR_STRING_PLATFORM_EXTENSIONS ? platforms->c_str() : nullptr;
}

bool start(std::uint32_t version, const __EGLapiExports& exports, __EGLvendorInfo* vendor,
           __EGLapiImports& imports) {
    const auto& [properties, choice, chosen_file, look_up] = chosen_driver();
    std::string file = chosen_file;
    if (look_up != nullptr) {
        imports.getPlatformDisplay = get_platform_display;
        imports.getSupportsAPI = [](EGLenum api) -> EGLBoolean {
            return api == EGL_OPENGL_ES_API ||
                   (api == EGL_OPENGL_API && chosen_driver().look_up("glBegin") != nullptr);
        };
        imports.getVendorString = get_vendor_string;
        imports.getProcAddress = look_up;
        install_dispatchers(exports, imports);
        get_vendor_string(__EGL_VENDOR_STRING_PLATFORM_EXTENSIONS);
        // The driver outlives a libEGL that is unloaded, and the next one assumes that ES is bound.
        if (const auto bind = driver_function<PFNEGLBINDAPIPROC>("eglBindAPI")) {
            bind(EGL_OPENGL_ES_API);
        }
    } else if (choice.mode != GpuMode::kGuest ||
               std::getenv("__EGL_VENDOR_LIBRARY_FILENAMES") == nullptr) {
        return false;  // In the second case libglvnd goes on to the system's vendors by itself.
    } else {
        file = start_system_vendor(
            [&](__PFNEGLMAINPROC main) { return main(version, &exports, vendor, &imports); });
        imports.getProcAddress = add_layers(imports.getProcAddress, "", properties);
    }
    log_driver(file);
    return true;
}

}  // namespace
}  // namespace goldpipe::guest::loader

GOLDPIPE_EXPORT EGLBoolean __egl_Main(std::uint32_t version, const __EGLapiExports* exports,
                                      __EGLvendorInfo* vendor, __EGLapiImports* imports) {
    if (EGL_VENDOR_ABI_GET_MAJOR_VERSION(version) != EGL_VENDOR_ABI_MAJOR_VERSION) return EGL_FALSE;
    // A renderer needs the real driver, even on a machine that is a guest itself.
    if (std::getenv(goldpipe::kInRendererVariable) != nullptr) return EGL_FALSE;
    const goldpipe::Uncancellable uncancellable;
    try {
        return goldpipe::guest::loader::start(version, *exports, vendor, *imports);
    } catch (const std::exception& error) {
        goldpipe::log_line(error.what());
        return EGL_FALSE;
    }
}
