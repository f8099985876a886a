#include "examples/program.h"

#include <array>
#include <stdexcept>
#include <string>

namespace goldpipe::demo {
namespace {

/// For shaders and programs alike.
void require_built(GLuint object, GLenum status, PFNGLGETSHADERIVPROC get,
                   PFNGLGETSHADERINFOLOGPROC get_log) {
    GLint built = GL_FALSE;
    get(object, status, &built);
    if (built) return;
    std::array<char, 1024> log{};
    get_log(object, log.size(), nullptr, log.data());
    throw std::runtime_error(std::string("cannot build a shader: ") + log.data());
}

void attach_shader(GLuint program, GLenum stage, std::vector<const char*> sources) {
    sources.insert(sources.begin(),
                   {"#version 300 es\n", stage == GL_VERTEX_SHADER ? "#define VERTEX\n" : ""});
    const GLuint shader = glCreateShader(stage);
    glShaderSource(shader, std::ssize(sources), sources.data(), nullptr);
    glCompileShader(shader);
    require_built(shader, GL_COMPILE_STATUS, glGetShaderiv, glGetShaderInfoLog);
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

}  // namespace

GLuint build_program(const std::vector<const char*>& sources) {
    const GLuint program = glCreateProgram();
    attach_shader(program, GL_VERTEX_SHADER, sources);
    attach_shader(program, GL_FRAGMENT_SHADER, sources);
    glLinkProgram(program);
    require_built(program, GL_LINK_STATUS, glGetProgramiv, glGetProgramInfoLog);
    return program;
}

}  // namespace goldpipe::demo
