#include "guest_encoder/loader/driver_library.h"

#include <dlfcn.h>

#include <array>
#include <map>

namespace goldpipe::guest::loader {
namespace {

// libglvnd has one table of functions for a vendor, while a split driver has two of each function
// that ES 1 and ES 2 share. These pass a call to the library of the current context's version.

thread_local bool is_es1_current = false;

template <int Id, typename Function>
struct Fork;

template <int Id, typename Result, typename... Arguments>
struct Fork<Id, Result(Arguments...)> {
    static inline std::array<void*, 2> targets{};

    static Result call(Arguments... arguments) {
        return reinterpret_cast<Result (*)(Arguments...)>(targets[is_es1_current])(arguments...);
    }
    static void* join(void* es2, void* es1) {
        targets = {es2, es1};
        return reinterpret_cast<void*>(call);
    }
};

void* forked(std::string_view name, void* es2, void* es1) {
#define SHARED(function) \
    { #function, Fork < __COUNTER__, decltype(function)> ::join }
    static const std::map<std::string_view, void* (*)(void*, void*)> shared{
        SHARED(glActiveTexture),
        SHARED(glBindBuffer),
        SHARED(glBindTexture),
        SHARED(glBlendFunc),
        SHARED(glBufferData),
        SHARED(glBufferSubData),
        SHARED(glClear),
        SHARED(glClearColor),
        SHARED(glClearDepthf),
        SHARED(glClearStencil),
        SHARED(glColorMask),
        SHARED(glCompressedTexImage2D),
        SHARED(glCompressedTexSubImage2D),
        SHARED(glCopyTexImage2D),
        SHARED(glCopyTexSubImage2D),
        SHARED(glCullFace),
        SHARED(glDeleteBuffers),
        SHARED(glDeleteTextures),
        SHARED(glDepthFunc),
        SHARED(glDepthMask),
        SHARED(glDepthRangef),
        SHARED(glDisable),
        SHARED(glDrawArrays),
        SHARED(glDrawElements),
        SHARED(glEnable),
        SHARED(glFinish),
        SHARED(glFlush),
        SHARED(glFrontFace),
        SHARED(glGenBuffers),
        SHARED(glGenTextures),
        SHARED(glGetBooleanv),
        SHARED(glGetBufferParameteriv),
        SHARED(glGetError),
        SHARED(glGetFloatv),
        SHARED(glGetIntegerv),
        SHARED(glGetPointerv),
        SHARED(glGetString),
        SHARED(glGetTexParameterfv),
        SHARED(glGetTexParameteriv),
        SHARED(glHint),
        SHARED(glIsBuffer),
        SHARED(glIsEnabled),
        SHARED(glIsTexture),
        SHARED(glLineWidth),
        SHARED(glPixelStorei),
        SHARED(glPolygonOffset),
        SHARED(glReadPixels),
        SHARED(glSampleCoverage),
        SHARED(glScissor),
        SHARED(glStencilFunc),
        SHARED(glStencilMask),
        SHARED(glStencilOp),
        SHARED(glTexImage2D),
        SHARED(glTexParameterf),
        SHARED(glTexParameterfv),
        SHARED(glTexParameteri),
        SHARED(glTexParameteriv),
        SHARED(glTexSubImage2D),
        SHARED(glViewport)};
#undef SHARED
    const auto found = shared.find(name);
    return found != shared.end() ? found->second(es2, es1) : es2;
}

PFNEGLMAKECURRENTPROC drivers_make_current = nullptr;
PFNEGLQUERYCONTEXTPROC drivers_query_context = nullptr;

EGLBoolean make_current(EGLDisplay display, EGLSurface draw, EGLSurface read, EGLContext context) {
    if (!drivers_make_current(display, draw, read, context)) return EGL_FALSE;
    EGLint version = 0;
    if (context != EGL_NO_CONTEXT)
        drivers_query_context(display, context, EGL_CONTEXT_CLIENT_VERSION, &version);
    is_es1_current = version == 1;
    return EGL_TRUE;
}

void* open(const std::filesystem::path& path) {
    void* const library = ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library == nullptr)
        throw std::runtime_error("cannot load the driver " + path.string() + ": " + ::dlerror());
    return library;
}

}  // namespace

DriverLibrary::DriverLibrary(const DriverFiles& files)
    : egl_(open(files.front())), es1_(open(files[files.size() / 2])), es2_(open(files.back())) {
    for (const char* const name : {"eglGetDisplay", "eglInitialize", "eglMakeCurrent",
                                   "eglQueryContext", "eglQueryString"}) {
        if (find_in(egl_, name) == nullptr) {
            throw std::runtime_error("cannot use the driver " + files.front().string() +
                                     ": it has no " + name);
        }
    }
    drivers_make_current = reinterpret_cast<PFNEGLMAKECURRENTPROC>(find_in(egl_, "eglMakeCurrent"));
    drivers_query_context =
        reinterpret_cast<PFNEGLQUERYCONTEXTPROC>(find_in(egl_, "eglQueryContext"));
}

void* DriverLibrary::find_in(void* library, const char* name) const {
    if (void* const exported = ::dlsym(library, name)) return exported;
    const auto look_up =
        reinterpret_cast<PFNEGLGETPROCADDRESSPROC>(::dlsym(egl_, "eglGetProcAddress"));
    ::dlerror();
    return look_up != nullptr ? reinterpret_cast<void*>(look_up(name)) : nullptr;
}

void* DriverLibrary::find(const char* name) const {
    const std::string_view symbol = name;
    if (symbol == "eglMakeCurrent" && es1_ != es2_) return reinterpret_cast<void*>(make_current);
    if (symbol.starts_with("egl") || symbol == "__glx_Main") return find_in(egl_, name);
    // dlsym goes on into the C library, which has glob() and so on.
    if (!symbol.starts_with("gl") || symbol.size() < 3 || symbol[2] < 'A' || symbol[2] > 'Z')
        return nullptr;
    void* const es1 = ::dlsym(es1_, name);
    void* const es2 = ::dlsym(es2_, name);
    if (es1 != nullptr && es2 != nullptr && es1 != es2) return forked(symbol, es2, es1);
    return es1 != nullptr && es2 == nullptr ? es1 : find_in(es2_, name);
}

}  // namespace goldpipe::guest::loader
