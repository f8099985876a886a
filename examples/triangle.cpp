// The doctor's test: draws a triangle off the screen, checks it, and names the driver that drew it.

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <array>
#include <iostream>

#include "examples/canvas.h"
#include "examples/program.h"

namespace goldpipe::demo {
namespace {

constexpr int kSide = 16;
constexpr const char* kShader = R"(
#ifdef VERTEX
void main() { gl_Position = vec4(gl_VertexID == 1 ? 1 : -1, gl_VertexID == 2 ? 1 : -1, 0, 1); }
#else
out lowp vec4 colour;
void main() { colour = vec4(1, 1, 0, 1); }
#endif
)";

void make_context() {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    if (display == EGL_NO_DISPLAY) display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE,
                             EGL_OPENGL_ES3_BIT, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, kSide, EGL_HEIGHT, kSide, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    EGLConfig config = nullptr;
    EGLint count = 0;
    if (!eglInitialize(display, nullptr, nullptr)) throw std::runtime_error("EGL does not start");
    eglChooseConfig(display, wanted, &config, 1, &count);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    EGLContext context = eglCreateContext(display, config, nullptr, version);
    if (context == EGL_NO_CONTEXT || !eglMakeCurrent(display, surface, surface, context)) {
        throw std::runtime_error("the driver gives no GL ES 3.0 context");
    }
}

bool is_yellow(int x, int y) {
    std::array<GLubyte, 4> pixel{};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel.data());
    return pixel == std::array<GLubyte, 4>{255, 255, 0, 255};
}

void draw_triangle() {
    make_context();
    std::cout << glGetString(GL_RENDERER) << ", " << glGetString(GL_VERSION) << std::endl;
    glClear(GL_COLOR_BUFFER_BIT);
    glUseProgram(build_program({kShader}));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    if (!is_yellow(1, 1) || is_yellow(kSide - 2, kSide - 2))
        throw std::runtime_error("the pixels are wrong");
    eglTerminate(eglGetCurrentDisplay());
    eglReleaseThread();
}

}  // namespace
}  // namespace goldpipe::demo

int main() {
    return goldpipe::demo::run(goldpipe::demo::draw_triangle);
}
