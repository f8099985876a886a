// Makes one mistake of each kind, among calls that succeed. It fails unless it is told of each.
#include <cstdlib>

#include "tests/support/canvas.h"

int main() {
    using namespace goldpipe::test;
    const Canvas canvas;
    const Attributes impossible = terminated({EGL_CONTEXT_MAJOR_VERSION, 9});
    const bool is_refused = eglCreateContext(canvas.display, canvas.config, EGL_NO_CONTEXT,
                                             impossible.data()) == EGL_NO_CONTEXT &&
                            eglGetError() == EGL_BAD_MATCH;

    glLineWidth(-1);
    glEnable(GL_TEXTURE_MIN_FILTER);
    clear_to(kGreen);
    const bool keeps_the_first = glGetError() == GL_INVALID_VALUE;

    const GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    const char* const source = "void main() { gl_Position = undeclared_fish; }";
    glShaderSource(shader, 1, &source, nullptr);
    glCompileShader(shader);
    glFinish();
    return is_refused && keeps_the_first ? EXIT_SUCCESS : EXIT_FAILURE;
}
