// eglGetProcAddress, which gives every function, core or not.
#include <dlfcn.h>

#include "guest_encoder/egl/thread_state.h"
#include "guest_encoder/exports.h"

namespace {

/// This library, so that the lookup is its own export table and no second list of names.
void* own_library() {
    static void* const library = [] {
        Dl_info info{};
        ::dladdr(reinterpret_cast<void*>(own_library), &info);
        return ::dlopen(info.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    }();
    return library;
}

}  // namespace

GOLDPIPE_EXPORT __eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* name) {
    goldpipe::guest::egl::last_error = EGL_SUCCESS;
    if (name == nullptr || own_library() == nullptr) return nullptr;

    // dlsym goes on into the C library, which has glob() and so on.
    const std::string_view symbol = name;
    const std::size_t prefix = symbol.starts_with("egl")  ? 3
                               : symbol.starts_with("gl") ? 2
                                                          : symbol.size();
    if (prefix == symbol.size() || symbol[prefix] < 'A' || symbol[prefix] > 'Z') return nullptr;
    void* const address = ::dlsym(own_library(), name);
    if (address == nullptr) ::dlerror();
    return reinterpret_cast<__eglMustCastToProperFunctionPointerType>(address);
}
