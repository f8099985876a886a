// The renderers for all of a target's inputs, since the driver is slow to load.
#pragma once

#include "host_decoder/egl/workbench.h"
#include "host_decoder/programs/process_setup.h"
#include "host_decoder/server/renderer.h"
#include "tests/fuzz/target.h"

/// The driver leaks by itself. require_nothing_held() finds what the renderer has not deleted.
extern "C" [[gnu::used, gnu::visibility("default")]] inline const char*
__lsan_default_suppressions() {
    return "leak:_dri.so\nleak:libLLVM\n";
}

namespace goldpipe::test {

/// Mesa would build its compiler's library again for each input, if no context outlived them.
inline void keep_compiler_loaded(const host::Display& display) {
    static auto* const bench = new host::Workbench(display);
    const host::Driver& gl = bench->enter().gl();
    const char* const source = "void main() { gl_Position = vec4(sin(1.0)); }";
    const GLuint shader = gl.CreateShader(GL_VERTEX_SHADER);
    gl.ShaderSource(shader, 1, &source, nullptr);
    gl.CompileShader(shader);
    eglReleaseThread();
}

inline host::Renderer* make_small_renderer(int device, std::uint32_t message_mebibytes = 1) {
    host::prepare_process(true);
    auto* const made = new host::Renderer({.display = {{64, 64}},
                                           .device = device,
                                           .shows_x11_frames = true,
                                           .limits = {.gpu_mebibytes = 32,
                                                      .objects = 2000,
                                                      .contexts = 8,
                                                      .streams = 32,
                                                      .message_mebibytes = message_mebibytes}},
                                          nullptr);
    keep_compiler_loaded(made->guest.display);
    return made;
}

/// Its limits are low, so that inputs reach them. The null driver has several devices, and an
/// input's size chooses among them.
inline host::Renderer& small_renderer(std::size_t input_size = 0) {
#ifdef GOLDPIPE_NULL_DRIVER
    static const std::array kRenderers{make_small_renderer(-1), make_small_renderer(0),
                                       make_small_renderer(2, 4)};
#else
    static const std::array kRenderers{make_small_renderer(-1, 4)};
#endif
    return *kRenderers[input_size / 4 % kRenderers.size()];
}

/// Whatever an input took must have been given back.
inline void require_nothing_held(host::Renderer& renderer = small_renderer()) {
    const host::Status status = renderer.status();
    require(status.gpu_bytes == 0 && status.objects == 0 && status.contexts == 0 &&
            status.streams == 0);
}

}  // namespace goldpipe::test
