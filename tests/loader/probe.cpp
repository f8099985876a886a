// driver_probe [es1|samples|swap|programs|own-cache]: draws, and prints which driver did.

#include <iostream>
#include <map>
#include <thread>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

void require(bool condition) {
    if (!condition) throw std::runtime_error("the pixels are wrong");
}

EGLDisplay open_display() {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    if (!eglInitialize(display, nullptr, nullptr)) throw std::runtime_error("EGL does not start");
    return display;
}

/// Pairs of them differ only in where an attribute is bound.
void draw_with_programs() {
    for (int i = 0; i < 20; ++i) {
        const GLuint program = glCreateProgram();
        glAttachShader(program, compile(GL_VERTEX_SHADER,
                                        "in float green; out float v; void main() { v = green; "
                                        "gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 64.0; }"));
        glAttachShader(program, compile(GL_FRAGMENT_SHADER,
                                        "in float v; out vec4 c; void main() { c = vec4(" +
                                            std::to_string(i / 2) + ".0 / 255.0, v, 0, 1); }"));
        glBindAttribLocation(program, i % 2, "green");
        glLinkProgram(program);
        glUseProgram(program);
        glVertexAttrib1f(1, 1);
        glDrawArrays(GL_POINTS, 0, 1);
        require(pixel_at(8, 8) == Pixel{std::uint8_t(i / 2), std::uint8_t(i % 2 * 255), 0, 255});
    }
}

/// One that gives back rubbish, which the driver has to survive.
void use_own_cache(EGLDisplay display) {
    static std::map<std::string, EGLsizeiANDROID> sizes;
    extension<PFNEGLSETBLOBCACHEFUNCSANDROIDPROC>("eglSetBlobCacheFuncsANDROID")(
        display,
        [](const void* key, EGLsizeiANDROID length, const void*, EGLsizeiANDROID size) {
            sizes[{static_cast<const char*>(key), std::size_t(length)}] = size;
        },
        [](const void* key, EGLsizeiANDROID length, void*, EGLsizeiANDROID) {
            return sizes[{static_cast<const char*>(key), std::size_t(length)}];
        });
    require(eglGetError() == EGL_SUCCESS);
    draw_with_programs();
    draw_with_programs();
    std::cout << sizes.size() << " stored by ";
}

void run(std::string_view task) {
    // Several threads race to be the first to need the driver.
    { const std::array racers{std::jthread(eglGetError), std::jthread(eglQueryAPI)}; }
    const Canvas canvas({.version = task == "es1" ? 1 : 3}, open_display());
    clear_to(kGreen);
    require(pixel_at(0, 0) == kGreen);
    if (task == "samples") std::cout << integer(GL_SAMPLES) << " samples by ";
    if (task == "programs") draw_with_programs();
    if (task == "own-cache") use_own_cache(canvas.display);
    for (int i = 0; task == "swap" && i < 5; ++i) eglSwapBuffers(canvas.display, canvas.surface);
    std::cout << glGetString(GL_RENDERER) << '\n';
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) {
    try {
        goldpipe::test::run(argc > 1 ? argv[1] : "");
        return 0;
    } catch (const std::exception& error) {
        std::cout << error.what() << '\n';
        return 1;
    }
}
