// The libglvnd EGL vendor library. It loads libGLES_emulation.so from its own folder, and hands
// libglvnd that driver's functions. A program's calls then go straight to the driver.
#include <dlfcn.h>

#include <filesystem>

#include "guest_encoder/exports.h"
#include "guest_encoder/loader/glvnd_dispatch.h"
#include "transport/api/word_list.h"
#include "transport/system/log.h"

namespace goldpipe::guest::loader {
namespace {

PFNEGLGETPROCADDRESSPROC driver_lookup = nullptr;

void* get_proc_address(const char* name) {
    return reinterpret_cast<void*>(driver_lookup(name));
}

template <typename Function>
Function driver_function(const char* name) {
    return reinterpret_cast<Function>(driver_lookup(name));
}

EGLDisplay get_platform_display(EGLenum platform, void* native, const EGLAttrib* attributes) {
    if (platform == EGL_NONE) return driver_function<PFNEGLGETDISPLAYPROC>("eglGetDisplay")(native);
    return driver_function<PFNEGLGETPLATFORMDISPLAYPROC>("eglGetPlatformDisplay")(platform, native,
                                                                                  attributes);
}

EGLBoolean supports_api(EGLenum api) {
    return api == EGL_OPENGL_ES_API;
}

/// libglvnd wants the platform extensions apart from the other client extensions.
const char* get_vendor_string(int name) {
    static const auto* const platforms = [] {
        const auto query = driver_function<PFNEGLQUERYSTRINGPROC>("eglQueryString");
        std::vector<std::string> names = split_words(query(EGL_NO_DISPLAY, EGL_EXTENSIONS));
        std::erase_if(names, [](const std::string& each) {
            return each.find("_platform_") == std::string::npos || each == "EGL_EXT_platform_base";
        });
        return new std::string(join_words(names));
    }();
    return name == __EGL_VENDOR_STRING_PLATFORM_EXTENSIONS ? platforms->c_str() : nullptr;
}

void load_driver() {
    Dl_info self{};
    ::dladdr(reinterpret_cast<void*>(load_driver), &self);
    const auto path =
        std::filesystem::path(self.dli_fname).replace_filename("libGLES_emulation.so");
    if (void* const driver = ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL)) {
        driver_lookup =
            reinterpret_cast<PFNEGLGETPROCADDRESSPROC>(::dlsym(driver, "eglGetProcAddress"));
    }
    if (driver_lookup == nullptr)
        throw std::runtime_error(std::string("cannot load the driver: ") + ::dlerror());
}

}  // namespace
}  // namespace goldpipe::guest::loader

GOLDPIPE_EXPORT EGLBoolean __egl_Main(std::uint32_t version, const __EGLapiExports* exports,
                                      __EGLvendorInfo*, __EGLapiImports* imports) {
    using namespace goldpipe::guest::loader;
    if (EGL_VENDOR_ABI_GET_MAJOR_VERSION(version) != EGL_VENDOR_ABI_MAJOR_VERSION) return EGL_FALSE;
    try {
        load_driver();
        get_vendor_string(__EGL_VENDOR_STRING_PLATFORM_EXTENSIONS);
    } catch (const std::exception& error) {
        goldpipe::log_line(error.what());
        return EGL_FALSE;
    }
    imports->getPlatformDisplay = get_platform_display;
    imports->getSupportsAPI = supports_api;
    imports->getVendorString = get_vendor_string;
    imports->getProcAddress = get_proc_address;
    install_dispatchers(*exports, *imports);
    return EGL_TRUE;
}
