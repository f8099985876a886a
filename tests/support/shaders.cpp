#include "tests/support/shaders.h"

#include <stdexcept>

namespace goldpipe::test {

GLuint compile(GLenum type, const std::string& source, const char* version) {
    const std::string whole =
        source.starts_with("#version")
            ? source
            : std::string("#version ") + version + "\nprecision highp float;\n" + source;
    const GLuint shader = glCreateShader(type);
    const char* const text = whole.c_str();
    glShaderSource(shader, 1, &text, nullptr);
    glCompileShader(shader);

    GLint is_compiled = GL_FALSE;
    glGetShaderiv(shader, GL_COMPILE_STATUS, &is_compiled);
    if (is_compiled) return shader;
    std::array<char, 2048> log{};
    glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
    throw std::runtime_error(log.data());
}

GLuint use_shaders(std::initializer_list<GLuint> shaders) {
    const GLuint program = glCreateProgram();
    for (const GLuint shader : shaders) {
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(program);

    GLint is_linked = GL_FALSE;
    glGetProgramiv(program, GL_LINK_STATUS, &is_linked);
    if (!is_linked) {
        std::array<char, 2048> log{};
        glGetProgramInfoLog(program, log.size(), nullptr, log.data());
        throw std::runtime_error(log.data());
    }
    glUseProgram(program);
    return program;
}

GLuint use_program(const std::string& vertex, const std::string& fragment, const char* version) {
    return use_shaders({compile(GL_VERTEX_SHADER, vertex, version),
                        compile(GL_FRAGMENT_SHADER, fragment, version)});
}

GLuint use_colour_program() {
    return use_program(R"(
        layout(location = 0) in vec4 position;
        layout(location = 1) in vec4 colour;
        out vec4 shade;
        void main() { gl_Position = position; gl_PointSize = 1.0; shade = colour; })",
                       "in vec4 shade; out vec4 result; void main() { result = shade; }");
}

void draw_texture() {
    use_program(kCoverShader, R"(
        uniform sampler2D image;
        in vec2 uv;
        out vec4 result;
        void main() { result = texture(image, uv); })");
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

}  // namespace goldpipe::test
