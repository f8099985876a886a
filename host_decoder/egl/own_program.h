// Shader programs for the host's own drawing.
#pragma once

#include <initializer_list>
#include <utility>

#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

/// In the current context, and it goes with that. A shader's source may come in parts.
inline GLuint link_own_program(const Driver& gl, std::initializer_list<const char*> vertex_shader,
                               std::initializer_list<const char*> fragment_shader) {
    const GLuint program = gl.CreateProgram();
    for (const auto& [type, parts] : {std::pair(GL_VERTEX_SHADER, vertex_shader),
                                      std::pair(GL_FRAGMENT_SHADER, fragment_shader)}) {
        const GLuint shader = gl.CreateShader(type);
        gl.ShaderSource(shader, parts.size(), parts.begin(), nullptr);
        gl.CompileShader(shader);
        gl.AttachShader(program, shader);
        gl.DeleteShader(shader);
    }
    gl.LinkProgram(program);
    return program;
}

}  // namespace goldpipe::host
