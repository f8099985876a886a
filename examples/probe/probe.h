// The thorough doctor's tests. They run once on the host's driver and once through the pipe, and
// print a line for each finding: its kind, its name and its value, with tabs between them.
#pragma once

#include <EGL/egl.h>
#include <GLES3/gl3.h>

#include <iostream>
#include <string_view>

namespace goldpipe::probe {

inline constexpr int kSide = 256;

/// A GL ES 3.0 context on a pbuffer of its own, current for as long as it lives.
class Stage {
public:
    explicit Stage(EGLDisplay its_display, const Stage* shared_with = nullptr);
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;
    ~Stage();

    void enter() const;

    EGLDisplay display;

private:
    EGLSurface surface_;
    EGLContext context_;
};

void report(std::string_view kind, std::string_view name, const auto& value) {
    std::cout << kind << '\t' << name << '\t' << value << std::endl;
}

/// Draws vertices 0 to 2 as a large triangle, in the `colour` that `body` sets. That has `at`,
/// `tint`, and the sampler `picture`. Attribute 0 moves a vertex.
GLuint use_triangle_program(const char* body);
/// Bound, with a pattern in it.
GLuint make_texture(int side);
GLuint make_buffer(GLenum target, GLsizeiptr size, const void* data);

void report_pictures(EGLDisplay display);
void report_errors(EGLDisplay display);
void report_fences(EGLDisplay display);
void report_speeds(EGLDisplay display);

}  // namespace goldpipe::probe
