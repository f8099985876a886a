// How the frames of GLX and EGL windows reach the display.

#include "tests/desktop/x11_fixture.h"

// After the fixture, for the same reason.
#include <GL/glx.h>

namespace goldpipe::test {
namespace {

constexpr Rect kPlace = Rect::at(20, 50, 200, 120);
constexpr std::uint64_t kFrameBytes = 4 * kPlace.width() * kPlace.height();

class GlxFrames : public X11 {
protected:
    GlxFrames() {
        std::array attributes{GLX_RGBA, GLX_RED_SIZE, 8, GLX_DOUBLEBUFFER, 0};
        XVisualInfo* const visual = glXChooseVisual(x, 0, attributes.data());
        context = glXCreateContext(x, visual, nullptr, True);
        XFree(visual);
        glXMakeCurrent(x, window, context);
    }
    ~GlxFrames() override {
        glXMakeCurrent(x, None, nullptr);
        glXDestroyContext(x, context);
    }

    void show(Window drawable, Pixel colour) const {
        clear_to(colour);
        glXSwapBuffers(x, drawable);
    }

    /// How many of the display's refreshes some frames take.
    [[nodiscard]] double refreshes_for(int interval, int frames) const {
        const auto set = reinterpret_cast<PFNGLXSWAPINTERVALEXTPROC>(
            glXGetProcAddress(reinterpret_cast<const GLubyte*>("glXSwapIntervalEXT")));
        set(x, window, interval);
        const auto start = std::chrono::steady_clock::now();
        for (int i = 0; i < frames; ++i) show(window, i % 2 == 0 ? kRed : kBlue);
        return (std::chrono::steady_clock::now() - start) / std::chrono::duration<double>(1.0 / 60);
    }

    const Window window = open(kPlace, kWhite);
    GLXContext context;
};

TEST_F(GlxFrames, StayOnTheHostAndFollowTheWindowsSize) {
    show(window, kRed);
    await_colour(kPlace.left, kPlace.top, kRed);
    const std::uint64_t before = machine().counters().bytes_to_guest;
    for (const Pixel colour : {kGreen, kBlue, kGreen}) {
        show(window, colour);
        await_colour(kPlace.right - 1, kPlace.bottom - 1, colour);
    }
    set_fullscreen(window, true);
    wait_until([&] { return place_of(window) == Rect::of(kDisplay); });
    clear_to(kBlue);
    glEnable(GL_SCISSOR_TEST);
    glScissor(kDisplay.width - 1, 0, 1, 1);
    show(window, kRed);
    await_colour(kDisplay.width - 1, kDisplay.height - 1, kRed);
    EXPECT_EQ(machine().screenshot().at(kDisplay.width - 2, kDisplay.height - 1), kBlue);
    EXPECT_LT(machine().counters().bytes_to_guest - before, kFrameBytes / 10);

    click({7, 9});
    EXPECT_EQ(next(window, ButtonPress).xbutton.y, 9);
}

TEST_F(GlxFrames, AreEachShownForTheSwapInterval) {
    // A slow machine only makes these longer. The first few frames fill the queue.
    EXPECT_GT(refreshes_for(1, 14), 9);
    EXPECT_GT(refreshes_for(3, 6), 14);
}

TEST_F(GlxFrames, AreReadBackWhileTheWindowHasAChild) {
    show(window, kRed);
    await_colour(kPlace.left, kPlace.top, kRed);
    const Window child = create(Rect::at(10, 10, 20, 20), kGreen, window);
    map(child);
    show(window, kBlue);
    await_colour(kPlace.left + 10, kPlace.top + 10, kGreen);
    await_colour(kPlace.left, kPlace.top, kBlue);
    XDestroyWindow(x, child);
    XSync(x, False);
    const std::uint64_t before = machine().counters().bytes_to_guest;
    show(window, kRed);
    await_colour(kPlace.left + 10, kPlace.top + 10, kRed);
    EXPECT_LT(machine().counters().bytes_to_guest - before, kFrameBytes / 10);
}

TEST_F(GlxFrames, OfAChildWindowAreInTheirPlace) {
    const Window child = create(Rect::at(10, 10, 20, 20), kGreen, window);
    map(child);
    glXMakeCurrent(x, child, context);
    show(child, kRed);
    await_colour(kPlace.left + 29, kPlace.top + 29, kRed);
    EXPECT_EQ(machine().screenshot().at(kPlace.left + 30, kPlace.top + 29), kWhite);
}

TEST_F(GlxFrames, OfTheFrontBufferAreDrawnOverTheLastSwap) {
    show(window, kRed);
    clear_to(kBlue);
    glDrawBuffer(GL_FRONT);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 10, 10);
    clear_to(kGreen);
    glFlush();
    await_colour(kPlace.left, kPlace.bottom - 1, kGreen);
    EXPECT_EQ(machine().screenshot().at(kPlace.left, kPlace.top), kRed);
}

TEST_F(X11, EglsFramesStayOnTheHostAndTheLastOutlivesItsSurface) {
    // The default display is Android's, and takes X11 windows too.
    const Window window = open(kPlace, kWhite);
    for (EGLDisplay display : {eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, x, nullptr),
                               eglGetDisplay(EGL_DEFAULT_DISPLAY)}) {
        ASSERT_TRUE(eglInitialize(display, nullptr, nullptr));
        const Canvas canvas({}, display);
        const std::uint64_t before = machine().counters().bytes_to_guest;
        EGLSurface surface = eglCreateWindowSurface(display, canvas.config, window, nullptr);
        ASSERT_TRUE(eglMakeCurrent(display, surface, surface, canvas.context));
        EGLint longest_interval = 0;
        eglGetConfigAttrib(display, canvas.config, EGL_MAX_SWAP_INTERVAL, &longest_interval);
        EXPECT_EQ(longest_interval, 1);
        const std::uint64_t compositions = machine().counters().compositions;
        for (int i = 0; i < 9; ++i) eglSwapBuffers(display, surface);
        clear_to({0, 255, 0, 0});  // The window has no alpha, whatever its config has.
        eglSwapBuffers(display, surface);
        eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglDestroySurface(display, surface);
        EXPECT_GE(machine().counters().compositions - compositions, 10) << "a frame was not shown";
        EXPECT_LT(machine().counters().bytes_to_guest - before, kFrameBytes / 10);
        WaylandClient().finish();
        EXPECT_EQ(machine().screenshot().at(kPlace.left, kPlace.top), kGreen);
        XClearWindow(x, window);
        await_colour(kPlace.left, kPlace.top, kWhite);
    }
}

}  // namespace
}  // namespace goldpipe::test
