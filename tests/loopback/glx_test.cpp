// GLX, on an X server that each test starts for itself.
#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "tests/support/canvas.h"
#include "tests/support/process.h"

// Last, because their macros take such names as None and Bool.
#include <GL/glx.h>

namespace goldpipe::test {
namespace {

constexpr Pixel kBlack{0, 0, 0, 255};

template <typename Function>
Function glx_extension(const char* name) {
    return reinterpret_cast<Function>(glXGetProcAddress(reinterpret_cast<const GLubyte*>(name)));
}

class Glx : public testing::Test {
protected:
    Glx() {
        if (x == nullptr) throw std::runtime_error("Xvfb did not start");
        last_error = Success;
        XSetErrorHandler([](Display*, XErrorEvent* event) {
            last_error = event->error_code;
            return 0;
        });
    }

    ~Glx() override {
        EXPECT_EQ(last_error, Success);
        glXMakeCurrent(x, None, nullptr);
        if (context != nullptr) glXDestroyContext(x, context);
        XCloseDisplay(x);
        XSetErrorHandler(nullptr);
        server_.send_signal(SIGTERM);
        server_.finish();
    }

    GLXFBConfig choose(std::vector<int> attributes) const {
        attributes.insert(attributes.end(),
                          {GLX_RED_SIZE, 8, GLX_FLOAT_COMPONENTS_NV, False, None});
        int count = 0;
        GLXFBConfig* const configs = glXChooseFBConfig(x, 0, attributes.data(), &count);
        if (count == 0) throw std::runtime_error("no config fits");
        GLXFBConfig first = configs[0];
        XFree(configs);
        return first;
    }

    /// As the oldest programs do it.
    void open_window(std::vector<int> attributes) {
        attributes.insert(attributes.end(), {GLX_RGBA, GLX_RED_SIZE, 1, None});
        XVisualInfo* const visual = glXChooseVisual(x, 0, attributes.data());
        ASSERT_NE(visual, nullptr);
        XSetWindowAttributes settings{.colormap =
                                          XCreateColormap(x, root(), visual->visual, AllocNone)};
        window = XCreateWindow(x, root(), 0, 0, 40, 30, 0, visual->depth, InputOutput,
                               visual->visual, CWColormap | CWBackPixel | CWBorderPixel, &settings);
        XMapWindow(x, window);
        context = glXCreateContext(x, visual, nullptr, True);
        XFree(visual);
        ASSERT_TRUE(glXMakeCurrent(x, window, context));
        ASSERT_THAT(reinterpret_cast<const char*>(glGetString(GL_RENDERER)),
                    testing::StartsWith("goldpipe ("));
    }

    /// What the drawable shows at a point counted from its top left.
    Pixel shown(Drawable drawable, int column = 1, int row = 1) const {
        glXWaitGL();
        XImage* const image = XGetImage(x, drawable, column, row, 1, 1, AllPlanes, ZPixmap);
        const unsigned long value = XGetPixel(image, 0, 0);
        XDestroyImage(image);
        return {static_cast<std::uint8_t>(value >> 16), static_cast<std::uint8_t>(value >> 8),
                static_cast<std::uint8_t>(value), 255};
    }

    /// One of GLX's own is counted from the first of those.
    int creation_error(std::vector<int> attributes, bool is_glxs = false) const {
        attributes.push_back(None);
        EXPECT_EQ(glx_extension<PFNGLXCREATECONTEXTATTRIBSARBPROC>("glXCreateContextAttribsARB")(
                      x, choose({}), nullptr, True, attributes.data()),
                  nullptr);
        int first_error = 0;
        int first_event = 0;
        glXQueryExtension(x, &first_error, &first_event);
        return std::exchange(last_error, Success) - (is_glxs ? first_error : 0);
    }

    [[nodiscard]] Window root() const { return DefaultRootWindow(x); }

private:
    Process server_{{"Xvfb", "-displayfd", "1", "-screen", "0", "100x100x24"}};

protected:
    static inline int last_error = Success;
    Display* const x = XOpenDisplay((':' + server_.read_line()).c_str());
    Window window = None;
    GLXContext context = nullptr;
};

TEST_F(Glx, ASwapShowsTheBackBuffer) {
    open_window({GLX_DOUBLEBUFFER});
    clear_to(kRed);
    EXPECT_EQ(shown(window), kBlack);
    glXSwapBuffers(x, window);
    EXPECT_EQ(shown(window), kRed);
    unsigned age = 0;
    glXQueryDrawable(x, window, GLX_BACK_BUFFER_AGE_EXT, &age);
    EXPECT_EQ(age, 1U);
}

TEST_F(Glx, AFlushShowsASingleBufferedWindowAndFollowsItsSize) {
    open_window({});
    EXPECT_EQ(integer(GL_DOUBLEBUFFER), GL_FALSE);
    EXPECT_EQ(integer(GL_DRAW_BUFFER), GL_FRONT);
    clear_to(kGreen);
    glFlush();
    EXPECT_EQ(shown(window), kGreen);
    XResizeWindow(x, window, 80, 60);
    clear_to(kBlue);
    glFlush();
    EXPECT_EQ(shown(window, 70, 50), kBlue);
}

TEST_F(Glx, TheFrontBufferIsApartFromTheBack) {
    open_window({GLX_DOUBLEBUFFER});
    clear_to(kRed);
    glXSwapBuffers(x, window);
    clear_to(kBlue);
    glReadBuffer(GL_FRONT);
    EXPECT_EQ(pixel_at(1, 1), kRed);

    glDrawBuffer(GL_FRONT);
    glColor3f(0, 1, 0);
    glRectf(-1, 0, 0, 1);
    EXPECT_EQ(shown(window), kGreen);
    EXPECT_EQ(shown(window, 30, 20), kRed);
    glXSwapBuffers(x, window);
    EXPECT_EQ(shown(window), kBlue);

    glDrawBuffer(GL_FRONT_AND_BACK);
    glClearBufferfv(GL_COLOR, 0, std::array<GLfloat, 4>{1, 1, 1, 1}.data());
    EXPECT_EQ(shown(window), kWhite);
    glReadBuffer(GL_BACK);
    EXPECT_EQ(pixel_at(1, 1), kWhite);
}

TEST_F(Glx, AWindowIsSwappedThoughItIsNotCurrent) {
    open_window({GLX_DOUBLEBUFFER});
    clear_to(kGreen);
    glXMakeCurrent(x, None, nullptr);
    glXSwapBuffers(x, window);
    glXMakeCurrent(x, window, context);
    EXPECT_EQ(shown(window), kGreen);
}

TEST_F(Glx, ALoadingThreadMayBindTheWindowToo) {
    open_window({GLX_DOUBLEBUFFER});
    GLuint list = 0;
    std::thread([&] {
        GLXContext loader = glXCreateNewContext(x, choose({}), GLX_RGBA_TYPE, context, True);
        ASSERT_TRUE(glXMakeCurrent(x, window, loader));
        list = glGenLists(1);
        glNewList(list, GL_COMPILE);
        clear_to(kBlue);
        glEndList();
        glXMakeCurrent(x, None, nullptr);
        glXDestroyContext(x, loader);
    }).join();
    glCallList(list);
    glXSwapBuffers(x, window);
    EXPECT_EQ(shown(window), kBlue);
}

TEST_F(Glx, AProgramMayHoldItsDisplaysLockWhileItDraws) {
    open_window({GLX_DOUBLEBUFFER});
    XLockDisplay(x);
    for (int frame = 0; frame < 20; ++frame) {
        clear_to(frame % 2 == 0 ? kRed : kGreen);
        XNoOp(x);
        glXSwapBuffers(x, window);
        XNoOp(x);
    }
    EXPECT_EQ(shown(window), kGreen);
    XUnlockDisplay(x);
}

TEST_F(Glx, AContextThatIsDestroyedLastsUntilItIsReleased) {
    open_window({});
    glXDestroyContext(x, context);
    EXPECT_TRUE(glXIsDirect(x, std::exchange(context, nullptr)));
    clear_to(kGreen);
    EXPECT_EQ(shown(window), kGreen);
}

TEST_F(Glx, APixmapIsDrawnToAndUsedAsATexture) {
    GLXFBConfig config = choose(
        {GLX_DRAWABLE_TYPE, GLX_PIXMAP_BIT | GLX_PBUFFER_BIT, GLX_BIND_TO_TEXTURE_RGB_EXT, True});
    const Pixmap pixmap = XCreatePixmap(x, root(), 2, 2, 24);
    const GLXPixmap wrapper =
        glXCreatePixmap(x, config, pixmap,
                        std::array{GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT, 0}.data());
    context = glXCreateNewContext(x, config, GLX_RGBA_TYPE, nullptr, True);
    glXMakeContextCurrent(x, wrapper, wrapper, context);
    clear_to(kRed);
    glColor3f(0, 0, 1);
    glRectf(-1, 0, 1, 1);
    EXPECT_EQ(shown(pixmap, 0, 0), kBlue);

    const GLXPbuffer pbuffer = glXCreatePbuffer(
        x, config, std::array{GLX_PBUFFER_WIDTH, 3, GLX_PBUFFER_HEIGHT, 5, 0}.data());
    glXMakeContextCurrent(x, pbuffer, pbuffer, context);
    glx_extension<PFNGLXBINDTEXIMAGEEXTPROC>("glXBindTexImageEXT")(x, wrapper, GLX_FRONT_LEFT_EXT,
                                                                   nullptr);
    std::array<Pixel, 4> texels{};
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
    EXPECT_THAT(texels, testing::ElementsAre(kBlue, kBlue, kRed, kRed));
    unsigned height = 0;
    glXQueryDrawable(x, pbuffer, GLX_HEIGHT, &height);
    EXPECT_EQ(height, 5U);
}

TEST_F(Glx, AnXFontBecomesLists) {
    open_window({});
    XFontStruct* const font = XLoadQueryFont(x, "fixed");
    glXUseXFont(font->fid, 0, 128, 1000);
    clear_to(kBlack);
    glWindowPos2i(5, 10);
    glListBase(1000);
    glCallLists(3, GL_UNSIGNED_BYTE, "g A");

    const Pixmap expected = XCreatePixmap(x, root(), 40, 30, 24);
    XGCValues values{.foreground = 0, .font = font->fid};
    GC pen = XCreateGC(x, expected, GCForeground | GCFont, &values);
    XFillRectangle(x, expected, pen, 0, 0, 40, 30);
    XSetForeground(x, pen, 0xffffff);
    XDrawString(x, expected, pen, 5, 20, "g A", 3);
    for (int row = 5; row < 25; ++row) {
        for (int column = 3; column < 26; ++column)
            ASSERT_EQ(shown(window, column, row), shown(expected, column, row))
                << column << ' ' << row;
    }
    XFreeGC(x, pen);
    XFreeFont(x, font);
}

TEST_F(Glx, AContextThatCannotBeHadGetsTheErrorThatTheSpecificationNames) {
    constexpr int kBadFbConfig = 9;
    constexpr int kBadProfile = 13;
    EXPECT_EQ(creation_error({GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_MINOR_VERSION_ARB, 2}),
              BadMatch);
    EXPECT_EQ(creation_error({GLX_CONTEXT_FLAGS_ARB, 0x100}), BadValue);
    EXPECT_EQ(creation_error({GLX_RED_SIZE, 8}), BadValue);
    EXPECT_EQ(creation_error({GLX_CONTEXT_PROFILE_MASK_ARB, 3}, true), kBadProfile);
    std::array<unsigned, 2> version{};
    glx_extension<PFNGLXQUERYRENDERERINTEGERMESAPROC>("glXQueryRendererIntegerMESA")(
        x, 0, 0, GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA, version.data());
    if (version[1] == 6) return;
    EXPECT_EQ(creation_error({GLX_CONTEXT_MAJOR_VERSION_ARB, 4, GLX_CONTEXT_MINOR_VERSION_ARB,
                              static_cast<int>(version[1]) + 1},
                             true),
              kBadFbConfig);
}

TEST_F(Glx, GivesAnEsContext) {
    const std::array attributes{GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_PROFILE_MASK_ARB,
                                GLX_CONTEXT_ES2_PROFILE_BIT_EXT, 0};
    context = glx_extension<PFNGLXCREATECONTEXTATTRIBSARBPROC>("glXCreateContextAttribsARB")(
        x, choose({}), nullptr, True, attributes.data());
    ASSERT_TRUE(glXMakeContextCurrent(x, None, None, context));
    EXPECT_THAT(reinterpret_cast<const char*>(glGetString(GL_VERSION)),
                testing::StartsWith("OpenGL ES"));
}

TEST_F(Glx, ASwapIntervalHoldsFramesBack) {
    open_window({GLX_DOUBLEBUFFER});
    glx_extension<PFNGLXSWAPINTERVALEXTPROC>("glXSwapIntervalEXT")(x, window, 3);
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < 3; ++i) glXSwapBuffers(x, window);
    EXPECT_GE(std::chrono::steady_clock::now() - start, std::chrono::milliseconds(99));
}

}  // namespace
}  // namespace goldpipe::test
