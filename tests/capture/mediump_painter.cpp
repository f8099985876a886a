// Shows green on the composer's display if mediump has more bits than a half float, and red if not.
// It fails if glGetShaderPrecisionFormat says otherwise.
#include <goldpipe/composer.h>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"

int main() {
    using namespace goldpipe;
    using namespace goldpipe::test;
    composer::Client client;
    const composer::Layer layer = client.createSurface(16, 16);
    client.apply(composer::Transaction().show(layer));
    const Canvas canvas({.config = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT | EGL_WINDOW_BIT}},
                        android_display());
    EGLSurface window =
        eglCreateWindowSurface(canvas.display, canvas.config,
                               reinterpret_cast<EGLNativeWindowType>(layer.getSurface()), nullptr);
    eglMakeCurrent(canvas.display, window, window, canvas.context);

    const GLuint program = use_program(kCoverShader, R"(
        uniform mediump vec2 terms;
        out vec4 result;
        void main() {
            bool is_odd = fract((terms.x + terms.y) * 0.5) > 0.0;
            result = vec4(!is_odd, is_odd, 0, 1);
        })");
    glUniform2f(glGetUniformLocation(program, "terms"), 4096, 1);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    std::array<GLint, 2> range{};
    GLint bits = 0;
    glGetShaderPrecisionFormat(GL_FRAGMENT_SHADER, GL_MEDIUM_FLOAT, range.data(), &bits);
    const bool is_true = pixel_at(0, 0) == (bits > 12 ? kGreen : kRed);
    eglSwapBuffers(canvas.display, window);
    glFinish();
    client.applyAndWait();
    return is_true ? EXIT_SUCCESS : EXIT_FAILURE;
}
