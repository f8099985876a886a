// libGLX_goldpipe.so.0. libglvnd finds a GLX vendor only on the library path, so this lies in a
// folder that has nothing else, and passes the call on to the loader in the folder above.
#include <dlfcn.h>

#include <cstdint>
#include <cstdio>
#include <filesystem>

#include "guest_encoder/exports.h"

GOLDPIPE_EXPORT int __glx_Main(std::uint32_t version, const void* exports, void* vendor,
                               void* imports) {
    Dl_info own{};
    ::dladdr(reinterpret_cast<void*>(__glx_Main), &own);
    std::error_code absent;
    const std::filesystem::path loader =
        std::filesystem::canonical(own.dli_fname, absent).parent_path().parent_path() /
        "libEGL_goldpipe.so.0";
    void* const library = ::dlopen(loader.c_str(), RTLD_LAZY | RTLD_LOCAL);
    void* const main = library != nullptr ? ::dlsym(library, "__glx_Main") : nullptr;
    if (main != nullptr)
        return reinterpret_cast<decltype(&__glx_Main)>(main)(version, exports, vendor, imports);
    std::fprintf(stderr, "goldpipe: GLX is left to the system's driver: %s\n", ::dlerror());
    return 0;
}
