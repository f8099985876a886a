// Unloads libEGL and loads it again, as SDL does, and prints the version of the ES context that it
// then makes.
#include <dlfcn.h>

#include <array>
#include <iostream>

#include "transport/api/gl.h"

#define GOLDPIPE_FIND(name) reinterpret_cast<decltype(&(name))>(::dlsym(library, #name))

int main() {
    void* library = ::dlopen("libEGL.so.1", RTLD_NOW);
    GOLDPIPE_FIND(eglGetDisplay)(EGL_DEFAULT_DISPLAY);
    GOLDPIPE_FIND(eglBindAPI)(EGL_OPENGL_API);
    ::dlclose(library);

    library = ::dlopen("libEGL.so.1", RTLD_NOW);
    EGLDisplay display = GOLDPIPE_FIND(eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA,
                                                              EGL_DEFAULT_DISPLAY, nullptr);
    GOLDPIPE_FIND(eglInitialize)(display, nullptr, nullptr);
    GOLDPIPE_FIND(eglBindAPI)(EGL_OPENGL_ES_API);
    constexpr std::array kVersion{EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
    EGLContext context =
        GOLDPIPE_FIND(eglCreateContext)(display, nullptr, EGL_NO_CONTEXT, kVersion.data());
    if (!GOLDPIPE_FIND(eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)) return 1;
    const auto get_string =
        reinterpret_cast<PFNGLGETSTRINGPROC>(GOLDPIPE_FIND(eglGetProcAddress)("glGetString"));
    std::cout << get_string(GL_VERSION) << '\n';
}
