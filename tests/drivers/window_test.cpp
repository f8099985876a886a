// The window's two ways of getting its frames, on an X11 desktop and on a Wayland one. These run on
// Mesa 25's llvmpipe, which can import what the pretend GPU exports.
#include <csignal>

#include "tests/drivers/installed_gpu.h"
#include "tests/launcher/launcher_fixture.h"
#include "tests/support/waiting.h"

// After GoogleTest, whose names Xlib's macros would replace.
#include <X11/Xlib.h>

namespace goldpipe::test {
namespace {

enum class Desktop { kX11, kWayland };
enum class Path { kDirect, kCopying, kFallenBack };

/// Either desktop fills an X server of the test's own.
class DesktopWindow : public LauncherTest,
                      public testing::WithParamInterface<std::tuple<Desktop, Path>> {
protected:
    void SetUp() override {
        display_name = ':' + server.read_line();
        display = XOpenDisplay(display_name.c_str());
        ASSERT_NE(display, nullptr);
        if (desktop == Desktop::kWayland) {
            weston.emplace(Words{"weston", "--backend=x11-backend.so", "--use-pixman",
                                 "--shell=kiosk-shell.so", "--width=400", "--height=400",
                                 "--socket=desktop", "--log=/dev/null"},
                           [this] {
                               ::setenv("DISPLAY", display_name.c_str(), 1);
                               ::setenv("XDG_RUNTIME_DIR", folder.c_str(), 1);
                           });
            wait_until([this] { return exists(folder / "desktop"); });
            environment["SDL_VIDEO_WAYLAND_ALLOW_LIBDECOR"] = "0";  // A kiosk has no title bars.
            environment["WAYLAND_DISPLAY"] = folder / "desktop";
        } else {
            environment["DISPLAY"] = display_name;
        }
        gpu->shares_pictures = path != Path::kCopying;
        gpu->refuses_imports = path == Path::kFallenBack;
    }

    void TearDown() override {
        if (display != nullptr) XCloseDisplay(display);
        weston.reset();
        server.send_signal(SIGTERM);
        server.finish();
    }

    [[nodiscard]] unsigned long colour_at(int x, int y) const {
        XImage* const image =
            XGetImage(display, XDefaultRootWindow(display), x, y, 1, 1, AllPlanes, ZPixmap);
        const unsigned long colour = image->f.get_pixel(image, 0, 0);
        image->f.destroy_image(image);
        return colour & 0xffffff;
    }

    void xdotool(Words words) const {
        words.insert(words.begin(), "xdotool");
        ASSERT_EQ(
            Process(words, [this] { ::setenv("DISPLAY", display_name.c_str(), 1); }).finish().code,
            0);
    }

    const Desktop desktop = std::get<Desktop>(GetParam());
    const Path path = std::get<Path>(GetParam());
    const InstalledGpu gpu;
    Process server{{"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "400x400x24"}};
    std::string display_name;
    Display* display = nullptr;
    std::optional<Process> weston;
};

TEST_P(DesktopWindow, ShowsTheDemoUprightAndReadsItBackOnlyIfItMust) {
    Process demo = start({"demo", "goldfish", "--display", "400x400"});
    // Bright water is at the top, and the sand below is never as blue.
    const auto is_water = [](unsigned long colour) {
        return (colour & 0xff) > (colour >> 16) + 70;
    };
    wait_until([&] { return is_water(colour_at(390, 5)); });
    EXPECT_FALSE(is_water(colour_at(390, 395)));
    EXPECT_EQ(gpu->readbacks != 0, path != Path::kDirect);
    demo.send_signal(SIGTERM);
    const std::string log = demo.finish().errors;
    if (path == Path::kFallenBack) {
        EXPECT_THAT(log, IsOneLineWith("each frame is copied"));
    } else {
        EXPECT_EQ(log, "");
    }
}

TEST_P(DesktopWindow, TakesInput) {
    Process terminal = start(
        {"run", "--display", "400x400", "--", "weston-terminal", "--maximized", "--shell=/bin/sh"});
    wait_until([&] { return colour_at(100, 15) != 0; });
    if (desktop == Desktop::kX11) xdotool({"search", "--name", "^goldpipe", "windowfocus"});
    xdotool({"mousemove", "200", "200", "click", "1", "type", "echo Gold_pipe! > typed; exit"});
    xdotool({"key", "Return"});
    EXPECT_EQ(terminal.finish().code, 0);
    EXPECT_EQ(read_file(folder / "typed"), "Gold_pipe!\n");
}

TEST_P(DesktopWindow, StallsNobodyWhileTheDesktopTakesNoFrames) {
    Process guest = start({"run", "--display", "400x400", "--", PAINTER, "00ff00", "shown"});
    wait_until([&] { return colour_at(200, 200) == 0x00ff00; });
    const Process& stalled = weston ? *weston : server;
    stalled.send_signal(SIGSTOP);
    // Each of the painter's frames has a copy into a buffer, of which it has only a few.
    wait_until([this, before = gpu->copies.load()] { return gpu->copies > before + 50; });
    stalled.send_signal(SIGCONT);
    EXPECT_EQ(guest.finish().code, 0);
}

std::string name_of(const testing::TestParamInfo<DesktopWindow::ParamType>& about) {
    const auto [desktop, path] = about.param;
    return std::string(desktop == Desktop::kX11 ? "X11" : "Wayland") +
           std::array{"Direct", "Copying", "FallenBack"}[static_cast<int>(path)];
}

INSTANTIATE_TEST_SUITE_P(Each, DesktopWindow,
                         testing::Combine(testing::Values(Desktop::kX11, Desktop::kWayland),
                                          testing::Values(Path::kDirect, Path::kCopying,
                                                          Path::kFallenBack)),
                         name_of);

}  // namespace
}  // namespace goldpipe::test
