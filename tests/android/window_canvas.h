// A context on an ANativeWindow, current for as long as it lives.
#pragma once

#include "tests/android/buffers.h"

namespace goldpipe::test {

class WindowCanvas : public Canvas {
public:
    explicit WindowCanvas(ANativeWindow* window, const Attributes& wanted = {},
                          const Attributes& attributes = {})
        : Canvas({.config = wanted}, android_display()) {
        release();
        eglDestroySurface(display, surface);
        surface =
            eglCreateWindowSurface(display, config, reinterpret_cast<EGLNativeWindowType>(window),
                                   terminated(attributes).data());
        make_current();
    }

    bool swap() const { return eglSwapBuffers(display, surface); }
};

/// In GL's coordinates, from the bottom left.
inline void fill(int x, int y, int width, int height, Pixel colour) {
    glEnable(GL_SCISSOR_TEST);
    glScissor(x, y, width, height);
    clear_to(colour);
    glDisable(GL_SCISSOR_TEST);
}

}  // namespace goldpipe::test
