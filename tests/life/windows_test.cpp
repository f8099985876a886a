// The moment at which a window's size is taken, and the order of frames among X11's requests.
#include "tests/life/windows.h"

#include <sys/socket.h>
#include <unistd.h>

#include <thread>

#include "tests/life/cases.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

constexpr int kOldSide = 200;
constexpr int kNewSide = 300;

// The first frame at a new size

/// A window that has shown a frame. The viewport is already as large as the window will become,
/// so that no case needs a call of glViewport.
class ShownWindow {
public:
    explicit ShownWindow(const Platform& platform) : studio(platform.connect()) {
        const std::vector<Pixel> green(kNewSide * kNewSide, kGreen);
        source = make_framebuffer(make_texture(kNewSide, kNewSide, green.data()));
        scratch = make_framebuffer(make_texture(4, 4, nullptr));
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glViewport(0, 0, kNewSide, kNewSide);
        clear_to(kRed);
        EXPECT_TRUE(easel.swap());
        // No call of GL or EGL follows the swap, since any might be taken to start a frame.
        desktop.shown();
    }

    const Studio studio;
    Desktop& desktop = *studio.desktop;
    const Easel easel = studio.open(kOldSide);
    GLuint source = 0;  ///< A green framebuffer of the new size.
    GLuint scratch = 0;
};

using WindowAction = Action<const ShownWindow&>;

/// None of these touches the back buffer.
constexpr std::array<WindowAction, 3> kInterludes{{
    {"AtOnce", [](const ShownWindow&) {}},
    {"AfterOtherCalls",
     [](const ShownWindow&) {
         make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
         make_texture(1, 1, kBlue.data());
         glDisable(GL_DITHER);
         EXPECT_EQ(glGetError(), GL_NO_ERROR);
         glFlush();
     }},
    {"AfterDrawingOffScreen",
     [](const ShownWindow& window) {
         glBindFramebuffer(GL_FRAMEBUFFER, window.scratch);
         clear_to(kWhite);
         make_texture(1, 1, kBlue.data());
         draw_texture();
         EXPECT_EQ(pixel_at(0, 0), kBlue);
         glBindFramebuffer(GL_FRAMEBUFFER, 0);
     }},
}};

/// Each makes the frame green, and is named for the call that touches it first.
constexpr std::array<WindowAction, 6> kFirstTouches{{
    {"Clear", [](const ShownWindow&) { clear_to(kGreen); }},
    {"ClearBeforeViewport",
     [](const ShownWindow&) {
         clear_to(kGreen);
         glViewport(0, 0, kNewSide, kNewSide);
     }},
    {"ClearBuffer",
     [](const ShownWindow&) {
         glClearBufferfv(GL_COLOR, 0, std::array{0.f, 1.f, 0.f, 1.f}.data());
     }},
    {"Draw",
     [](const ShownWindow&) {
         make_texture(1, 1, kGreen.data());
         draw_texture();
     }},
    {"ReadPixels",
     [](const ShownWindow&) {
         pixel_at(0, 0);
         clear_to(kGreen);
     }},
    {"Blit",
     [](const ShownWindow& window) {
         glBindFramebuffer(GL_READ_FRAMEBUFFER, window.source);
         glBlitFramebuffer(0, 0, kNewSide, kNewSide, 0, 0, kNewSide, kNewSide, GL_COLOR_BUFFER_BIT,
                           GL_NEAREST);
         glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
     }},
}};

void skip_if_lacking(const Platform& platform) {
    if (platform.is_goldpipe_only && settings().is_host_driver) {
        GTEST_SKIP() << "the host's driver lacks this platform";
    }
}

class FirstFrame : public testing::TestWithParam<std::tuple<Platform, WindowAction, WindowAction>> {
protected:
    void SetUp() override { skip_if_lacking(std::get<Platform>(GetParam())); }
};

TEST_P(FirstFrame, HasTheNewSize) {
    const auto& [platform, touch, interlude] = GetParam();
    const ShownWindow window(platform);
    interlude.run(window);
    window.desktop.resize(kNewSide);
    touch.run(window);
    expect_to_show(window.desktop, window.easel, kNewSide, kGreen);
}

INSTANTIATE_TEST_SUITE_P(Resize, FirstFrame,
                         testing::Combine(testing::Values(kXlib, kXcb, kWayland, kAndroid),
                                          testing::ValuesIn(kFirstTouches),
                                          testing::ValuesIn(kInterludes)),
                         ByName());

class AnyWindow : public testing::TestWithParam<Platform> {
protected:
    void SetUp() override { skip_if_lacking(GetParam()); }
};

TEST_P(AnyWindow, FollowsAResizeBeforeEveryFrame) {
    const ShownWindow window(GetParam());
    for (const int side : {kNewSide, 100, 101, 400, 1, kOldSide}) {
        SCOPED_TRACE(side);
        const Pixel colour{static_cast<std::uint8_t>(side), 255, 0, 255};
        window.desktop.resize(side);
        clear_to(colour);
        EXPECT_EQ(count_of(colour, read_pixels(side, side)), side * side);
        ASSERT_TRUE(window.easel.swap());
        window.desktop.shown();
    }
}

// Drivers differ on which size that frame has, and so on where the older drawing lies in it.
TEST_P(AnyWindow, KeepsWhatWasDrawnBeforeAResizeInMidFrame) {
    const auto expect_all_drawing = [](const std::vector<Pixel>& pixels) {
        EXPECT_EQ(count_of(kGreen, pixels), 10 * 10);
        EXPECT_EQ(count_of(kWhite, pixels), 10 * 10);
        EXPECT_GE(count_of(kBlue, pixels), kOldSide * kOldSide - 2 * 10 * 10);
    };
    const ShownWindow window(GetParam());
    clear_to(kBlue);
    fill_square(20, 20, 10, kGreen);
    window.desktop.resize(kNewSide);
    glViewport(0, 0, kNewSide, kNewSide);
    fill_square(150, 150, 10, kWhite);
    expect_all_drawing(read_pixels(kNewSide, kNewSide));
    ASSERT_TRUE(window.easel.swap());
    eglWaitClient();
    if (const auto shown = window.desktop.shown()) expect_all_drawing(*shown);

    clear_to(kGreen);
    expect_to_show(window.desktop, window.easel, kNewSide, kGreen);
}

INSTANTIATE_TEST_SUITE_P(Resize, AnyWindow, testing::Values(kXlib, kXcb, kWayland, kAndroid),
                         ByName());

TEST(WaylandResize, TheAttachedSizeChangesOnlyAtTheSwap) {
    const ShownWindow window(kWayland);
    window.desktop.resize(kNewSide);
    EXPECT_EQ(window.desktop.attached_side(), kOldSide);
    clear_to(kGreen);
    EXPECT_EQ(window.desktop.attached_side(), kOldSide);
    expect_to_show(window.desktop, window.easel, kNewSide, kGreen);
}

TEST(WaylandResize, TheComposerShowsAllOfTheFirstFrame) {
    if (!is_second_part()) {
        const ScratchFolder folder;
        ASSERT_TRUE(run_second_part({own_run({"--screenshot", folder / "last.png"})}));
        EXPECT_EQ(count_of(kGreen, read_png(folder / "last.png")), kNewSide * kNewSide);
        return;
    }
    const ShownWindow window(kWayland);
    window.desktop.resize(kNewSide);
    clear_to(kGreen);
    ASSERT_TRUE(window.easel.swap());
    window.desktop.shown();
}

// X11's order

constexpr int kSide = 400;

class X11 : public testing::TestWithParam<Platform> {
protected:
    static XDesktop& as_x(Desktop& desktop) { return dynamic_cast<XDesktop&>(desktop); }
    static Pixel colour_of(int frame) { return {static_cast<std::uint8_t>(frame), 128, 0, 255}; }
    static int count_shown(Desktop& desktop, Pixel colour) {
        return count_of(colour, desktop.shown().value_or(std::vector<Pixel>()));
    }

    /// The second part swaps into the first part's window, runs `leave` and exits, with no
    /// eglTerminate.
    static void expect_last_frame_after(void (*leave)(XDesktop&)) {
        const std::unique_ptr<Desktop> desktop = GetParam().connect();
        XDesktop& x = as_x(*desktop);
        if (is_second_part()) {
            const Easel easel(x.initialize(), x.adopt_window(std::stoul(settings().message)));
            for (const Pixel colour : {kRed, kBlue, kGreen}) {
                clear_to(colour);
                EXPECT_TRUE(easel.swap());
            }
            leave(x);
            std::exit(HasFailure() ? EXIT_FAILURE : EXIT_SUCCESS);
        }
        for (int round = 0; round < 3; ++round) {
            x.open_window(kSide);
            ASSERT_TRUE(run_second_part({.message = std::to_string(x.window_id())}));
            // The server may still have requests to read from a client that has gone.
            const auto deadline = std::chrono::steady_clock::now() + settings().patience / 4;
            while (count_shown(x, kGreen) == 0 && std::chrono::steady_clock::now() < deadline) {
                std::this_thread::sleep_for(std::chrono::milliseconds(50));
            }
            ASSERT_EQ(count_shown(x, kGreen), kSide * kSide);
        }
    }
};

TEST_P(X11, AFinishedFrameIsInTheWindowBeforeItIsRead) {
    const Studio studio(GetParam().connect());
    const Easel easel = studio.open(kOldSide);
    for (int frame = 0; frame < 60; ++frame) {
        clear_to(colour_of(frame));
        ASSERT_TRUE(easel.swap());
        glFinish();
        ASSERT_EQ(count_shown(*studio.desktop, colour_of(frame)), kOldSide * kOldSide) << frame;
    }
}

TEST_P(X11, AFinishedFrameIsInTheWindowBeforeXDrawsOverIt) {
    const Studio studio(GetParam().connect());
    const Easel easel = studio.open(kOldSide);
    for (int frame = 0; frame < 60; ++frame) {
        clear_to(colour_of(frame));
        ASSERT_TRUE(easel.swap());
        glFinish();
        as_x(*studio.desktop).fill_corner(10);
        eglWaitClient();  // A frame that is late now covers the corner.
        const auto shown = studio.desktop->shown().value_or(std::vector<Pixel>());
        ASSERT_EQ(count_of(kWhite, shown), 10 * 10) << frame;
        ASSERT_EQ(count_of(colour_of(frame), shown), kOldSide * kOldSide - 10 * 10) << frame;
    }
}

TEST_P(X11, AnotherClientsWindowShowsTheLastFrameAfterExit) {
    expect_last_frame_after([](XDesktop&) {});
}

TEST_P(X11, AnotherClientsWindowShowsTheLastFrameAfterADisconnection) {
    if (settings().is_host_driver && GetParam().connect == kXcb.connect) {
        GTEST_SKIP() << "Mesa does not wait for the server, which then drops the frame";
    }
    expect_last_frame_after([](XDesktop& x) {
        x.disconnect();
        // These take the number of the closed connection, and would get a frame that was late.
        std::array<int, 2> ends{};
        ASSERT_EQ(::socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends.data()), 0);
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        for (const int end : ends) {
            char byte = 0;
            EXPECT_EQ(::read(end, &byte, 1), -1) << "the driver used the closed connection";
        }
    });
}

TEST_P(X11, ASurfaceIsMadeWhileTheServerIsGrabbed) {
    const Studio studio(GetParam().connect());
    as_x(*studio.desktop).grab_server();
    const Easel easel = studio.open(kOldSide);
    expect_to_draw(kGreen);
    expect_to_show(*studio.desktop, easel, kOldSide, kGreen);
}

TEST_P(X11, EglIsInitializedWhileTheServerIsGrabbed) {
    std::unique_ptr<Desktop> desktop = GetParam().connect();
    as_x(*desktop).grab_server();
    const Studio studio(std::move(desktop));
    const Easel easel = studio.open(kOldSide);
    clear_to(kGreen);
    expect_to_show(*studio.desktop, easel, kOldSide, kGreen);
}

TEST_P(X11, SwapsAndAResizeGoOnWhileTheServerIsGrabbed) {
    const ShownWindow window(GetParam());
    as_x(window.desktop).grab_server();
    for (int frame = 0; frame < 5; ++frame) {
        clear_to(colour_of(frame));
        ASSERT_TRUE(window.easel.swap());
    }
    window.desktop.resize(kNewSide);
    glViewport(0, 0, kNewSide, kNewSide);
    clear_to(kGreen);
    expect_to_show(window.desktop, window.easel, kNewSide, kGreen);
}

INSTANTIATE_TEST_SUITE_P(Order, X11, testing::Values(kXlib, kXcb), ByName());

}  // namespace
}  // namespace goldpipe::test
