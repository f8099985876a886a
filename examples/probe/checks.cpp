// The findings that must be the same on both sides: pictures, errors and fences.
#include <algorithm>
#include <array>
#include <functional>
#include <string>

#include "examples/probe/probe.h"

namespace goldpipe::probe {
namespace {

using Check = std::pair<const char*, std::function<void()>>;

constexpr const char* kShaded = "colour = vec4(at, 0.6);";
constexpr const char* kTextured = "colour = texture(picture, at.xy * 3.0);";
constexpr std::array<GLfloat, 12> kShifts{0, 0, 0, 0, 0, 0, 0.4f, 0, 0.3f, 0.2f, -0.3f, 0.1f};
constexpr GLsizeiptr kPictureSize = GLsizeiptr{4} * kSide * kSide;
constexpr GLuint64 kPatience = 5'000'000'000;

/// Both sides run the same program, so any hash will do.
std::string digest_of(std::string_view bytes) {
    const bool is_blank = bytes.find_first_not_of('\0') == std::string_view::npos;
    return is_blank ? "blank" : std::to_string(std::hash<std::string_view>()(bytes));
}

std::string digest_of_picture() {
    std::string pixels(kPictureSize, '\0');
    glReadPixels(0, 0, kSide, kSide, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    return digest_of(pixels);
}

void draw(const char* body, GLsizei vertices = 3, GLsizei instances = 1) {
    use_triangle_program(body);
    glDrawArraysInstanced(GL_TRIANGLES, 0, vertices, instances);
}

void point_shifts(const void* pointer) {
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, pointer);
    glEnableVertexAttribArray(0);
}

void bind_new_framebuffer() {
    GLuint framebuffer = 0;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
}

void draw_mipmaps() {
    make_texture(1024);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    draw(kTextured);
}

void draw_compressed() {
    make_texture(1);
    const std::string_view blocks = "Any bytes at all are ETC2 blocks";
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 8, 8, 0, blocks.size(),
                           blocks.data());
    draw(kTextured);
}

void draw_from_memory() {
    use_triangle_program(kShaded);
    point_shifts(kShifts.data());
    glEnable(GL_DEPTH_TEST);
    glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_BYTE, "\3\4\5\0\1\2");
}

void draw_from_mapping() {
    make_buffer(GL_ARRAY_BUFFER, sizeof(kShifts), nullptr);
    if (void* const mapping =
            glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof(kShifts), GL_MAP_WRITE_BIT))
        std::ranges::copy(kShifts, static_cast<GLfloat*>(mapping));
    glUnmapBuffer(GL_ARRAY_BUFFER);
    point_shifts(nullptr);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    draw(kShaded, 6, 4);
}

void draw_multisampled() {
    GLuint samples = 0;
    glGenRenderbuffers(1, &samples);
    glBindRenderbuffer(GL_RENDERBUFFER, samples);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, kSide, kSide);
    bind_new_framebuffer();
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, samples);
    glClear(GL_COLOR_BUFFER_BIT);
    draw(kShaded);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, kSide, kSide, 0, 0, kSide, kSide, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

/// Enough that the GPU is still busy when the next call comes.
void draw_slowly() {
    draw("colour = vec4(at, 1); for (int i = 0; i < 40; ++i) colour = abs(sin(colour * 3.0));", 3,
         20);
}

std::string read_behind_fence() {
    draw_slowly();
    make_buffer(GL_PIXEL_PACK_BUFFER, kPictureSize, nullptr);
    glReadPixels(0, 0, kSide, kSide, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
    const GLenum status = glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0),
                                           GL_SYNC_FLUSH_COMMANDS_BIT, kPatience);
    if (status == GL_TIMEOUT_EXPIRED || status == GL_WAIT_FAILED) return "it never signalled";
    const void* const pixels =
        glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, kPictureSize, GL_MAP_READ_BIT);
    return pixels != nullptr ? digest_of({static_cast<const char*>(pixels), kPictureSize})
                             : "no mapping";
}

/// `fence()` follows the drawing of a texture, and returns how another context waits for that.
std::string sample_behind(EGLDisplay display, const std::function<std::function<void()>()>& fence) {
    const Stage reader(display);
    const Stage writer(display, &reader);
    const GLuint texture = make_texture(kSide);
    bind_new_framebuffer();
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    draw_slowly();
    const std::function<void()> wait = fence();
    glFlush();
    reader.enter();
    wait();
    glBindTexture(GL_TEXTURE_2D, texture);
    draw(kTextured);
    return digest_of_picture();
}

}  // namespace

void report_pictures(EGLDisplay display) {
    for (const auto& [name, check] :
         std::initializer_list<Check>{{"a shaded triangle", [] { draw(kShaded); }},
                                      {"mipmaps", draw_mipmaps},
                                      {"a compressed texture", draw_compressed},
                                      {"client arrays, with depth", draw_from_memory},
                                      {"a mapped buffer, blended and instanced", draw_from_mapping},
                                      {"multisampling", draw_multisampled}}) {
        const Stage stage(display);
        check();
        report("picture", name, digest_of_picture());
    }
}

void report_errors(EGLDisplay display) {
    for (const auto& [name, check] : std::initializer_list<Check>{
             {"an unknown capability", [] { glEnable(GL_TEXTURE_2D); }},
             {"a negative viewport", [] { glViewport(0, 0, -1, 1); }},
             {"an unknown program", [] { glUseProgram(77); }},
             {"a uniform with no program", [] { glUniform1f(0, 1); }},
             {"an array of doubles",
              [] { glVertexAttribPointer(0, 2, 0x140a, GL_FALSE, 0, nullptr); }},
             {"a huge texture", [] { glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1 << 20, 1); }},
             {"a write past a buffer",
              [] {
                  make_buffer(GL_ARRAY_BUFFER, 4, nullptr),
                      glBufferSubData(GL_ARRAY_BUFFER, 2, 4, "four");
              }},
             {"an unmap with no mapping",
              [] { make_buffer(GL_ARRAY_BUFFER, 4, nullptr), glUnmapBuffer(GL_ARRAY_BUFFER); }},
             {"an incomplete framebuffer",
              [] { bind_new_framebuffer(), glClear(GL_COLOR_BUFFER_BIT); }},
             {"a draw of an unknown mode", [] { glDrawArrays(99, 0, 3); }}}) {
        const Stage stage(display);
        check();
        report("error", name, glGetError());
    }
}

void report_fences(EGLDisplay display) {
    {
        const Stage stage(display);
        report("fence", "a readback behind a fence", read_behind_fence());
    }
    report("fence", "another context behind a GL fence", sample_behind(display, [] {
               GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
               return [sync] { glWaitSync(sync, 0, GL_TIMEOUT_IGNORED); };
           }));
    report("fence", "another context behind an EGL fence", sample_behind(display, [display] {
               EGLSync sync = eglCreateSync(display, EGL_SYNC_FENCE, nullptr);
               return [display, sync] { eglWaitSync(display, sync, 0); };
           }));
}

}  // namespace goldpipe::probe
