// The loader, as a libglvnd EGL vendor library. libglvnd starts it once, whatever the threads do.
// It chooses a driver and hands over that driver's functions, to which a program's calls then go.

#include "guest_encoder/exports.h"
#include "guest_encoder/loader/driver_library.h"
#include "guest_encoder/loader/glvnd_dispatch.h"
#include "guest_encoder/loader/layers.h"
#include "guest_encoder/loader/system_vendor.h"
#include "transport/api/word_list.h"
#include "transport/guest/route.h"
#include "transport/system/log.h"

namespace goldpipe::guest::loader {
namespace {

const DriverLibrary* driver = nullptr;

template <typename Function>
Function driver_function(const char* name) {
    return reinterpret_cast<Function>(driver->find(name));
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

/// Returns its file, or nothing if none loads.
std::string load_driver(const DriverChoice& choice, const Properties& properties) {
    for (const DriverFiles& files : find_drivers(choice, properties)) {
        try {
            driver = new DriverLibrary(files);
            return files.front();
        } catch (const std::runtime_error& error) {
            log_line(error.what());
        }
    }
    return {};
}

DriverChoice choose(const Properties& properties) {
    DriverChoice choice = choose_driver(properties);
    const auto reason =
        choice.mode == GpuMode::kHost ? reason_to_fall_back(properties) : std::nullopt;
    if (reason) {
        log_line("drawing in software: " + *reason +
                 "; start that renderer, or set qemu.gles=0 to choose software");
        return {GpuMode::kSoftware, "the host cannot be used"};
    }
    if (choice.mode == GpuMode::kSoftware && !choice.was_asked_for) {
        log_line("drawing in software: " + choice.reason + "; set qemu.gles=1 for the host's GPU");
    }
    return choice;
}

bool start(std::uint32_t version, const __EGLapiExports& exports, __EGLvendorInfo* vendor,
           __EGLapiImports& imports) {
    const Properties properties = Properties::load();
    const DriverChoice choice = choose(properties);
    std::string file = load_driver(choice, properties);
    if (driver != nullptr) {
        imports.getPlatformDisplay = get_platform_display;
        imports.getSupportsAPI = [](EGLenum api) -> EGLBoolean { return api == EGL_OPENGL_ES_API; };
        imports.getVendorString = get_vendor_string;
        imports.getProcAddress = add_layers([](const char* name) { return driver->find(name); },
                                            std::filesystem::path(file).filename(), properties);
        install_dispatchers(exports, imports);
        get_vendor_string(__EGL_VENDOR_STRING_PLATFORM_EXTENSIONS);
    } else if (choice.mode != GpuMode::kGuest ||
               std::getenv("__EGL_VENDOR_LIBRARY_FILENAMES") == nullptr) {
        return false;  // In the second case libglvnd goes on to the system's vendors by itself.
    } else {
        file = start_system_vendor(
            [&](__PFNEGLMAINPROC main) { return main(version, &exports, vendor, &imports); });
        imports.getProcAddress = add_layers(imports.getProcAddress, "", properties);
    }
    if (properties.is_on("debug.egl.verbose"))
        log_line("the driver is " + file + ", because " + choice.reason);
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
