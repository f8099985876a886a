// The loader, as a libglvnd GLX vendor. If it declines, libglvnd goes on to the X server's choice.
#include "guest_encoder/exports.h"
#include "guest_encoder/loader/chosen_driver.h"
#include "transport/api/gl.h"
#include "transport/api/word_list.h"
#include "transport/guest/route.h"
#include "transport/system/log.h"

namespace goldpipe::guest::loader {
namespace {

using GlxMain = int (*)(std::uint32_t version, const void* exports, void* vendor, void* imports);

/// It also gives the driver the shader cache, which serves the whole process.
bool has_desktop_gl(LookUp look_up) {
    const auto call = [&]<typename Function>(const char* name, Function /*like*/,
                                             auto... arguments) {
        return reinterpret_cast<Function>(look_up(name))(arguments...);
    };
    EGLDisplay display = call("eglGetPlatformDisplay", PFNEGLGETPLATFORMDISPLAYPROC(),
                              EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    return call("eglInitialize", PFNEGLINITIALIZEPROC(), display, nullptr, nullptr) != EGL_FALSE &&
           contains(split_words(
                        call("eglQueryString", PFNEGLQUERYSTRINGPROC(), display, EGL_CLIENT_APIS)),
                    "OpenGL");
}

/// Null if GLX is to be the system's.
GlxMain find_main() {
    const auto& [properties, choice, file, look_up] = chosen_driver();
    if (look_up == nullptr) return nullptr;
    const auto main = reinterpret_cast<GlxMain>(look_up("__glx_Main"));
    if (main != nullptr && has_desktop_gl(look_up)) {
        log_driver(file);
        return main;
    }
    log_line("GLX is left to the system's driver: " +
             (main == nullptr ? file + " has no GLX" : "the renderer offers no desktop GL"));
    return nullptr;
}

}  // namespace
}  // namespace goldpipe::guest::loader

GOLDPIPE_EXPORT int __glx_Main(std::uint32_t version, const void* exports, void* vendor,
                               void* imports) {
    if (std::getenv(goldpipe::kInRendererVariable) != nullptr) return 0;
    const goldpipe::Uncancellable uncancellable;
    try {
        // libglvnd asks again for each display, for as long as the answer is no.
        static const auto main = goldpipe::guest::loader::find_main();
        return main != nullptr ? main(version, exports, vendor, imports) : 0;
    } catch (const std::exception& error) {
        goldpipe::log_line(error.what());
        return 0;
    }
}
