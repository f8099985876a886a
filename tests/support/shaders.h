// Small programs for tests to draw with.
#pragma once

#include <array>
#include <initializer_list>
#include <string>
#include <utility>

#include "transport/api/gl.h"

namespace goldpipe::test {

/// A triangle strip over the whole viewport.
inline constexpr std::array<GLfloat, 8> kQuad{-1, -1, 1, -1, -1, 1, 1, 1};

/// Covers the viewport with vertices 0 to 3 and no arrays, and gives `uv` from 0 to 1.
inline constexpr const char* kCoverShader = R"(
    out vec2 uv;
    void main() {
        uv = vec2(gl_VertexID & 1, (gl_VertexID >> 1) & 1);
        gl_Position = vec4(uv * 2.0 - 1.0, 0, 1);
    })";

/// Source that does not start with a #version is given this one, and a default precision.
GLuint compile(GLenum type, const std::string& source, const char* version = "300 es");

/// Links the shaders, deletes them and uses the program. Throws with the log if that fails.
GLuint use_shaders(std::initializer_list<GLuint> shaders);
GLuint use_program(const std::string& vertex, const std::string& fragment,
                   const char* version = "300 es");

/// Attribute 0 is the position, and attribute 1 the colour.
GLuint use_colour_program();
/// Draws the 2D texture of unit 0 over the viewport.
void draw_texture();

}  // namespace goldpipe::test
