// Shows red and then green on the composer's display. The colours pass only through a persistent
// mapping, and the shape only through glBegin.
#include <goldpipe/composer.h>

#include "tests/support/canvas.h"

int main() {
    using namespace goldpipe;
    using namespace goldpipe::test;
    composer::Client client;
    const composer::Layer layer = client.createSurface(32, 32);
    client.apply(composer::Transaction().show(layer));

    CanvasOptions options = kCompatibility;
    options.config = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT | EGL_WINDOW_BIT};
    const Canvas canvas(options, android_display());
    EGLSurface window =
        eglCreateWindowSurface(canvas.display, canvas.config,
                               reinterpret_cast<EGLNativeWindowType>(layer.getSurface()), nullptr);
    eglMakeCurrent(canvas.display, window, window, canvas.context);
    glViewport(0, 0, 32, 32);

    constexpr GLbitfield kFlags = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    make_texture(1, 1, nullptr);
    glEnable(GL_TEXTURE_2D);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, generate(glGenBuffers));
    glBufferStorage(GL_PIXEL_UNPACK_BUFFER, sizeof(Pixel), nullptr, kFlags);
    auto* const texel =
        static_cast<Pixel*>(glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 0, sizeof(Pixel), kFlags));
    for (const Pixel colour : {kRed, kGreen}) {
        *texel = colour;
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
        glBegin(GL_QUADS);
        for (const auto& [x, y] : {std::pair(-1, -1), {1, -1}, {1, 1}, {-1, 1}}) glVertex2i(x, y);
        glEnd();
        eglSwapBuffers(canvas.display, window);
        glFinish();
    }
    client.applyAndWait();
    return glGetError() == GL_NO_ERROR ? EXIT_SUCCESS : EXIT_FAILURE;
}
