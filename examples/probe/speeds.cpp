// The milliseconds that a frame takes, for a few kinds of work.
#include <chrono>
#include <cstring>
#include <functional>
#include <vector>

#include "examples/probe/probe.h"

namespace goldpipe::probe {
namespace {

constexpr int kLargeSide = 1024;
constexpr std::chrono::milliseconds kDuration{250};

void time_frames(const char* name, const std::function<void()>& draw) {
    using Clock = std::chrono::steady_clock;
    draw();  // The driver compiles during the first.
    glFinish();
    const Clock::time_point start = Clock::now();
    int frames = 0;
    for (; Clock::now() - start < kDuration; ++frames) {
        draw();
        glFlush();
    }
    glFinish();
    report("speed", name,
           std::chrono::duration<double, std::milli>(Clock::now() - start).count() / frames);
}

}  // namespace

void report_speeds(EGLDisplay display) {
    const Stage stage(display);
    const GLint tint = glGetUniformLocation(use_triangle_program("colour = tint;"), "tint");
    time_frames("2,000 small draws", [tint] {
        for (int i = 0; i < 2000; ++i) {
            glUniform4f(tint, static_cast<GLfloat>(i) / 2000, 0, 0, 0.99f);
            glDrawArrays(GL_TRIANGLES, 0, 3);
        }
    });

    constexpr GLsizeiptr kPiece = 256;
    make_buffer(GL_ARRAY_BUFFER, 200 * kPiece, nullptr);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
    time_frames("200 mappings and draws", [] {
        for (int i = 0; i < 200; ++i) {
            const GLbitfield access = GL_MAP_WRITE_BIT | (i == 0 ? GL_MAP_INVALIDATE_BUFFER_BIT
                                                                 : GL_MAP_INVALIDATE_RANGE_BIT |
                                                                       GL_MAP_UNSYNCHRONIZED_BIT);
            if (void* const mapping = glMapBufferRange(GL_ARRAY_BUFFER, i * kPiece, kPiece, access))
                std::memset(mapping, 0, kPiece);
            glUnmapBuffer(GL_ARRAY_BUFFER);
            glDrawArrays(GL_TRIANGLES, i * kPiece / 8, 3);
        }
    });

    std::vector<GLuint> pixels(std::size_t{kLargeSide} * kLargeSide);
    const GLuint texture = make_texture(kLargeSide);
    time_frames("a 4 MiB upload", [&] {
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, kLargeSide, kLargeSide, GL_RGBA, GL_UNSIGNED_BYTE,
                        pixels.data());
    });

    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    time_frames("a 4 MiB readback", [&] {
        glReadPixels(0, 0, kLargeSide, kLargeSide, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    });
}

}  // namespace goldpipe::probe
