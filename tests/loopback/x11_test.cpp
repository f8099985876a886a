// Windows, on X servers that the tests start for themselves.
#include <gtest/gtest.h>

#include <csignal>

#include "tests/support/canvas.h"
#include "tests/support/process.h"
#include "tests/support/shaders.h"

// Last, because their macros take such names as None and Bool.
#include <X11/Xlib-xcb.h>
#include <X11/Xutil.h>

namespace goldpipe::test {
namespace {

struct Server {
    const char* name;
    Words options;
    EGLenum platform;
};

class X11 : public testing::TestWithParam<Server> {
protected:
    X11() : server_(command()), x_(XOpenDisplay((':' + server_.read_line()).c_str())) {
        if (x_ == nullptr) throw std::runtime_error("Xvfb did not start");
        const bool is_xcb = GetParam().platform == EGL_PLATFORM_XCB_EXT;
        display = eglGetPlatformDisplay(
            GetParam().platform, is_xcb ? static_cast<void*>(XGetXCBConnection(x_)) : x_, nullptr);
        eglInitialize(display, nullptr, nullptr);
        window = XCreateSimpleWindow(x_, DefaultRootWindow(x_), 0, 0, 41, 30, 0, 0, 0);
        XMapWindow(x_, window);
    }

    ~X11() override {
        eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
        eglTerminate(display);
        XCloseDisplay(x_);
        server_.send_signal(SIGTERM);
        server_.finish();
    }

    void open(Attributes overrides = {}) {
        overrides.insert(overrides.begin(), {EGL_SURFACE_TYPE, EGL_WINDOW_BIT});
        config = choose_config(display, overrides);
        surface = eglCreatePlatformWindowSurface(display, config, &window, nullptr);
        EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT,
                                              terminated({EGL_CONTEXT_MAJOR_VERSION, 3}).data());
        ASSERT_TRUE(eglMakeCurrent(display, surface, surface, context));
    }

    /// What the window shows at a point counted from its top left.
    Pixel shown(int x, int y, Pixmap instead = None) {
        eglWaitClient();
        XImage* const image =
            XGetImage(x_, instead != None ? instead : window, x, y, 1, 1, AllPlanes, ZPixmap);
        const unsigned long value = XGetPixel(image, 0, 0);
        const auto channel = [&](unsigned long mask) {
            return static_cast<std::uint8_t>((value & mask) * 255 / mask);
        };
        const Visual& visual = *DefaultVisual(x_, 0);
        const Pixel pixel{channel(visual.red_mask), channel(visual.green_mask),
                          channel(visual.blue_mask), 255};
        XDestroyImage(image);
        return pixel;
    }

    EGLint surface_value(EGLint name) {
        EGLint value = -1;
        eglQuerySurface(display, surface, name, &value);
        return value;
    }

    void resize(int width, int height) { XResizeWindow(x_, window, width, height); }
    Pixmap make_pixmap() { return XCreatePixmap(x_, window, 41, 30, DefaultDepth(x_, 0)); }
    void fill_top_in_green(Pixmap pixmap, int rows) {
        XSetForeground(x_, DefaultGC(x_, 0), DefaultVisual(x_, 0)->green_mask);
        XFillRectangle(x_, pixmap, DefaultGC(x_, 0), 0, 0, 41, rows);
    }
    void destroy_window() { XDestroyWindow(x_, window); }

    static void clear_bottom_left(Pixel colour) {
        glEnable(GL_SCISSOR_TEST);
        glScissor(0, 0, 10, 10);
        clear_to(colour);
        glDisable(GL_SCISSOR_TEST);
    }

    EGLDisplay display = EGL_NO_DISPLAY;
    EGLConfig config = nullptr;
    EGLSurface surface = EGL_NO_SURFACE;
    Window window = 0;

private:
    static Words command() {
        Words words{"/usr/bin/Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-extension", "GLX"};
        words.insert(words.end(), GetParam().options.begin(), GetParam().options.end());
        return words;
    }

    Process server_;
    Display* x_;
};

TEST_P(X11, ASwapShowsTheFrameTheRightWayUp) {
    for (const Attributes& kind : std::vector<Attributes>{{},
                                                          {EGL_SAMPLES, 4},
                                                          {EGL_RED_SIZE, 5, EGL_ALPHA_SIZE, 0},
                                                          {EGL_RED_SIZE, 10, EGL_ALPHA_SIZE, 2}}) {
        open(kind);
        clear_to(kBlue);
        clear_bottom_left(kRed);
        ASSERT_TRUE(eglSwapBuffers(display, surface));
        clear_to(kGreen);
        EXPECT_EQ(shown(0, 29), kRed);
        EXPECT_EQ(shown(40, 0), kBlue);
        EXPECT_EQ(eglCreatePlatformWindowSurface(display, config, &window, nullptr),
                  EGL_NO_SURFACE);
        EXPECT_EQ(eglGetError(), EGL_BAD_ALLOC);
        eglDestroySurface(display, surface);
    }
}

TEST_P(X11, AMultisampledWindowShowsSmoothEdges) {
    open({EGL_SAMPLES, 4});
    glViewport(0, 0, 30, 30);
    use_program(kCoverShader, "out vec4 result; void main() { result = vec4(1); }");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    eglSwapBuffers(display, surface);
    EXPECT_NEAR(shown(10, 10)[0], 128, 70);
}

TEST_P(X11, TheFirstChoiceHasEightBitsAChannel) {
    for (const Attributes& wanted : std::vector<Attributes>{
             {}, {EGL_RED_SIZE, 8}, {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RED_SIZE, 1}}) {
        EGLint value = 0;
        ASSERT_TRUE(eglChooseConfig(display, terminated(wanted).data(), &config, 1, &value));
        eglGetConfigAttrib(display, config, EGL_RED_SIZE, &value);
        EXPECT_EQ(value, 8);
    }
}

TEST_P(X11, TheSurfaceFollowsTheWindowByTheNextSwapOrViewport) {
    open();
    resize(300, 200);
    eglSwapBuffers(display, surface);
    clear_to(kGreen);
    eglSwapBuffers(display, surface);
    EXPECT_EQ(shown(299, 199), kGreen);
    EXPECT_EQ(surface_value(EGL_WIDTH), 300);

    resize(600, 400);
    glViewport(0, 0, 600, 400);
    clear_to(kBlue);
    eglSwapBuffers(display, surface);
    EXPECT_EQ(shown(599, 399), kBlue);
}

TEST_P(X11, SwapsAndResizesLeaveNoTraceInTheContext) {
    open();
    clear_to(kRed);
    glReadBuffer(GL_NONE);
    const GLuint framebuffer = make_framebuffer(make_texture(1, 1, kGreen.data()));
    make_buffer(GL_PIXEL_PACK_BUFFER, 4, nullptr);
    glPixelStorei(GL_PACK_ROW_LENGTH, 3);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 0, 0);
    resize(50, 50);
    eglSwapBuffers(display, surface);
    EXPECT_EQ(shown(20, 20), kRed);
    EXPECT_EQ(glGetError(), GL_NO_ERROR);

    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    EXPECT_EQ(integer(GL_READ_FRAMEBUFFER_BINDING), framebuffer);
    EXPECT_EQ(pixel_at(0, 0), kGreen);
    glEnable(GL_TRIANGLES);
    eglSwapBuffers(display, surface);
    EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
}

TEST_P(X11, APreservedSurfaceKeepsItsPictureEvenThroughAResize) {
    open({EGL_SURFACE_TYPE, EGL_WINDOW_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT});
    ASSERT_TRUE(eglSurfaceAttrib(display, surface, EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED));
    clear_to(kBlue);
    eglSwapBuffers(display, surface);
    clear_bottom_left(kRed);
    resize(60, 60);
    eglSwapBuffers(display, surface);
    eglSwapBuffers(display, surface);
    EXPECT_EQ(shown(0, 29), kRed);
    EXPECT_EQ(shown(40, 0), kBlue);
}

TEST_P(X11, BufferAgeAllowsPartialUpdates) {
    const auto set_damage = extension<PFNEGLSETDAMAGEREGIONKHRPROC>("eglSetDamageRegionKHR");
    const auto swap = extension<PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC>("eglSwapBuffersWithDamageKHR");
    std::array damage{0, 0, 10, 10};
    open();
    EXPECT_EQ(surface_value(EGL_BUFFER_AGE_EXT), 0);
    clear_to(kBlue);
    eglSwapBuffers(display, surface);

    EXPECT_FALSE(set_damage(display, surface, damage.data(), 1));
    EXPECT_EQ(eglGetError(), EGL_BAD_ACCESS);
    EXPECT_EQ(surface_value(EGL_BUFFER_AGE_EXT), 1);
    EXPECT_TRUE(set_damage(display, surface, damage.data(), 1));
    clear_bottom_left(kRed);
    EXPECT_TRUE(swap(display, surface, damage.data(), 1));
    EXPECT_EQ(shown(0, 29), kRed);
    EXPECT_EQ(shown(40, 0), kBlue);

    resize(20, 20);
    EXPECT_EQ(surface_value(EGL_BUFFER_AGE_EXT), 0);
}

TEST_P(X11, GlAndXTakeTurnsOnAPixmap) {
    open({EGL_SURFACE_TYPE, EGL_WINDOW_BIT | EGL_PIXMAP_BIT});
    Pixmap pixmap = make_pixmap();
    fill_top_in_green(pixmap, 30);
    EGLSurface onto = eglCreatePlatformPixmapSurface(display, config, &pixmap, nullptr);
    ASSERT_TRUE(eglMakeCurrent(display, onto, onto, eglGetCurrentContext()));
    clear_bottom_left(kRed);
    EXPECT_EQ(shown(0, 29, pixmap), kRed);
    EXPECT_EQ(shown(40, 0, pixmap), kGreen);

    fill_top_in_green(pixmap, 25);
    ASSERT_TRUE(eglWaitNative(EGL_CORE_NATIVE_ENGINE));
    EXPECT_EQ(pixel_at(0, 4), kRed);
    EXPECT_EQ(pixel_at(0, 5), kGreen);
}

TEST_P(X11, ASurfaceIsCopiedToAPixmap) {
    open();
    clear_to(kBlue);
    clear_bottom_left(kRed);
    const Pixmap pixmap = make_pixmap();
    ASSERT_TRUE(eglCopyBuffers(display, surface, pixmap));
    EXPECT_EQ(shown(0, 29, pixmap), kRed);
    EXPECT_EQ(shown(40, 0, pixmap), kBlue);
    EXPECT_FALSE(eglCopyBuffers(display, surface, pixmap + 100));
    EXPECT_EQ(eglGetError(), EGL_BAD_NATIVE_PIXMAP);
}

TEST_P(X11, AWindowThatHasGoneIsAnErrorAndNoCrash) {
    open();
    eglSwapBuffers(display, surface);
    destroy_window();
    EXPECT_FALSE(eglSwapBuffers(display, surface));
    EXPECT_EQ(eglGetError(), EGL_BAD_NATIVE_WINDOW);
    eglDestroySurface(display, surface);
    EXPECT_EQ(eglCreatePlatformWindowSurface(display, config, &window, nullptr), EGL_NO_SURFACE);
    EXPECT_EQ(eglGetError(), EGL_BAD_NATIVE_WINDOW);
}

INSTANTIATE_TEST_SUITE_P(
    Windows, X11,
    testing::Values(Server{"Xlib", {"-screen", "0", "640x480x24"}, EGL_PLATFORM_X11_KHR},
                    Server{"XcbWithoutShm",
                           {"-screen", "0", "640x480x24", "-extension", "MIT-SHM"},
                           EGL_PLATFORM_XCB_EXT},
                    Server{"SixteenBits", {"-screen", "0", "640x480x16"}, EGL_PLATFORM_X11_KHR}),
    [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace goldpipe::test
