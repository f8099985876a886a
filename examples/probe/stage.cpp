#include <stdexcept>
#include <vector>

#include "examples/probe/probe.h"
#include "examples/program.h"

namespace goldpipe::probe {
namespace {

constexpr const char* kTriangle = R"(
precision highp float;
uniform vec4 tint;
#ifdef VERTEX
layout(location = 0) in vec2 shift;
out vec3 at;
void main() {
    int corner = gl_VertexID % 3;
    at = vec3(corner == 0, corner == 1, corner == 2);
    vec2 place = at.yz * vec2(1.7, 1.5) - 0.8 + at.zy * 0.1 + shift + float(gl_InstanceID) * 0.03;
    gl_Position = vec4(place * (1.0 - tint.w), at.y - shift.x, 1);
}
#else
uniform sampler2D picture;
in vec3 at;
out vec4 colour;
void main() {
)";

}  // namespace

Stage::Stage(EGLDisplay its_display, const Stage* shared_with) : display(its_display) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE,
                             EGL_PBUFFER_BIT,
                             EGL_RENDERABLE_TYPE,
                             EGL_OPENGL_ES3_BIT,
                             EGL_ALPHA_SIZE,
                             8,
                             EGL_DEPTH_SIZE,
                             24,
                             EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, kSide, EGL_HEIGHT, kSide, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
    EGLConfig config = nullptr;
    EGLint count = 0;
    eglChooseConfig(display, wanted, &config, 1, &count);
    surface_ = eglCreatePbufferSurface(display, config, size);
    context_ = eglCreateContext(display, config,
                                shared_with != nullptr ? shared_with->context_ : nullptr, version);
    enter();
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

Stage::~Stage() {
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display, context_);
    eglDestroySurface(display, surface_);
}

void Stage::enter() const {
    if (context_ == EGL_NO_CONTEXT || !eglMakeCurrent(display, surface_, surface_, context_))
        throw std::runtime_error("the driver gives no GL ES 3.0 context");
}

GLuint use_triangle_program(const char* body) {
    const GLuint program = demo::build_program({kTriangle, body, "\n}\n#endif\n"});
    glUseProgram(program);
    return program;
}

GLuint make_texture(int side) {
    std::vector<GLuint> texels(static_cast<std::size_t>(side) * side);
    for (std::size_t i = 0; i < texels.size(); ++i) texels[i] = i * 0x9e3779b1;
    GLuint texture = 0;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 texels.data());
    return texture;
}

GLuint make_buffer(GLenum target, GLsizeiptr size, const void* data) {
    GLuint buffer = 0;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_DYNAMIC_DRAW);
    return buffer;
}

}  // namespace goldpipe::probe
