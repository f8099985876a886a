// A driver that can only clear, and whose GL_RENDERER is the file of the copy that did the
// clearing. It exports as little as a loader needs, and gives the rest through eglGetProcAddress.

#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "transport/api/gl.h"

#define EXPORT extern "C" [[gnu::visibility("default")]]

namespace {

std::array<GLubyte, 4> colour{};
const char* cleared_by = "nobody";
EGLint version = 1;

void* succeed() {
    return reinterpret_cast<void*>(1);
}

EGLBoolean choose_config(EGLDisplay, const EGLint*, EGLConfig* configs, EGLint, EGLint* count) {
    configs[0] = succeed();
    return *count = 1;
}

EGLBoolean get_attribute(EGLDisplay, void*, EGLint name, EGLint* value) {
    *value = name == EGL_CONTEXT_CLIENT_VERSION ? version : 8;
    return EGL_TRUE;
}

EGLContext create_context(EGLDisplay, EGLConfig, EGLContext, const EGLint* attributes) {
    version = attributes[1];
    return succeed();
}

template <typename Function>
auto erased(Function* function) {
    return reinterpret_cast<__eglMustCastToProperFunctionPointerType>(function);
}

}  // namespace

EXPORT __eglMustCastToProperFunctionPointerType eglGetProcAddress(const char* text) {
    const std::string_view name = text;
    if (name == "eglChooseConfig") return erased(choose_config);
    if (name == "eglGetConfigAttrib" || name == "eglQueryContext") return erased(get_attribute);
    if (name == "eglCreateContext") return erased(create_context);
    if (name == "eglQueryString") return erased(+[] { return ""; });
    if (name == "eglGetError") return erased(+[] { return EGL_SUCCESS; });
    const bool is_optional =
        name == "eglGetPlatformDisplay" || name.ends_with("KHR") || name.ends_with("EXT");
    return name.starts_with("egl") && !is_optional ? erased(succeed) : nullptr;
}

EXPORT void glClearColor(GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
    std::ranges::transform(std::array{red, green, blue, alpha}, colour.begin(),
                           [](float each) { return each * 255; });
}

EXPORT void glClear(GLbitfield) {
    Dl_info self{};
    ::dladdr(&colour, &self);
    cleared_by = self.dli_fname;
}

EXPORT void glReadPixels(GLint, GLint, GLsizei, GLsizei, GLenum, GLenum, void* pixels) {
    std::ranges::copy(colour, static_cast<GLubyte*>(pixels));
}

EXPORT const GLubyte* glGetString(GLenum) {
    return reinterpret_cast<const GLubyte*>(cleared_by);
}
