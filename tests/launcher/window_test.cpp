// The SDL2 window, on an X server of the test's own, and Debian's Wayland programs in it.

#include <csignal>
#include <nlohmann/json.hpp>
#include <thread>

#include "tests/launcher/launcher_fixture.h"
#include "tests/launcher/picture.h"
#include "tests/support/waiting.h"

// After GoogleTest, whose names Xlib's macros would replace.
#include <X11/Xlib.h>

namespace goldpipe::test {
namespace {

class HostWindow : public LauncherTest {
protected:
    void SetUp() override {
        environment["DISPLAY"] = ':' + server.read_line();
        display = XOpenDisplay(environment["DISPLAY"].c_str());
        ASSERT_NE(display, nullptr);
        XSelectInput(display, XDefaultRootWindow(display), SubstructureNotifyMask);
        XSync(display, False);
    }

    void TearDown() override {
        if (display != nullptr) XCloseDisplay(display);
        server.send_signal(SIGTERM);
        server.finish();
    }

    void wait_for_window() {
        XEvent event{};
        while (event.type != MapNotify) XNextEvent(display, &event);
        window = event.xmap.window;
    }

    [[nodiscard]] unsigned long colour_at(int x, int y) const {
        XImage* const image = XGetImage(display, window, x, y, 1, 1, AllPlanes, ZPixmap);
        const unsigned long colour = image->f.get_pixel(image, 0, 0);
        image->f.destroy_image(image);
        return colour & 0xffffff;
    }

    /// Of the pixels of a square window.
    [[nodiscard]] double lit_share(int side) const {
        XImage* const image = XGetImage(display, window, 0, 0, side, side, AllPlanes, ZPixmap);
        double lit = 0;
        for (int i = 0; i < side * side; ++i) {
            const unsigned long colour = image->f.get_pixel(image, i % side, i / side);
            lit += (colour >> 16 & 0xff) + (colour >> 8 & 0xff) + (colour & 0xff) > 60;
        }
        image->f.destroy_image(image);
        return lit / (side * side);
    }

    [[nodiscard]] std::string title() const {
        char* name = nullptr;
        XFetchName(display, window, &name);
        const std::unique_ptr<char, int (*)(void*)> owned(name, XFree);
        return name != nullptr ? name : "";
    }

    void close_window() const {
        XEvent request{.xclient = {.type = ClientMessage, .window = window, .format = 32}};
        request.xclient.message_type = XInternAtom(display, "WM_PROTOCOLS", False);
        request.xclient.data.l[0] = XInternAtom(display, "WM_DELETE_WINDOW", False);
        XSendEvent(display, window, False, NoEventMask, &request);
        XSync(display, False);
    }

    void xdotool(Words words) const {
        words.insert(words.begin(), "xdotool");
        ASSERT_EQ(Process(words, [this] { enter_environment(); }).finish().code, 0);
    }

    Process server{{"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x800x24"}};
    Display* display = nullptr;
    Window window = 0;
};

TEST_F(HostWindow, KeepsThePicturesShapeShowsTheRateAndEndsTheRunWhenClosed) {
    Process demo = start({"demo", "boot", "--display", "800x400", "--screenshot", "last.png"});
    wait_for_window();
    wait_until([&] { return colour_at(790, 390) == 0x0b1020; });
    XResizeWindow(display, window, 400, 400);
    wait_until([&] { return colour_at(10, 90) == 0 && colour_at(10, 110) == 0x0b1020; });
    wait_until([&] { return title().ends_with(" fps"); });
    close_window();
    const Outcome outcome = demo.finish();
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(outcome.output, "");
    EXPECT_EQ(Picture(folder / "last.png").image.width, 800);
}

TEST_F(HostWindow, IsNotOpenedWhenHeadlessOrWithoutASurface) {
    EXPECT_THAT(run({"demo", "boot", "--headless"}).output, StartsWith("Saved "));
    EXPECT_EQ(run({"run", "--", "true"}).code, 0);
    XSync(display, False);
    EXPECT_EQ(XPending(display), 0);
}

TEST_F(HostWindow, LetsTheRendererSleepUntilThereIsASurface) {
#ifdef __SANITIZE_THREAD__
    GTEST_SKIP() << "the sanitizer has a thread that wakes ten times a second";
#endif
    Session session = start_script("weston-info &> /dev/null; echo $?");
    ASSERT_EQ(session.launcher.read_line(), "0");
    const auto switches = [tasks = process_file(session.renderer.pid(), "task")] {
        std::string counts;
        for (const auto& task : std::filesystem::directory_iterator(tasks)) {
            const std::string status = read_file(task.path() / "status");
            counts += status.substr(std::min(status.find("voluntary_ctxt"), status.size()));
        }
        return counts;
    };
    wait_until([&] {
        const std::string before = switches();
        std::this_thread::sleep_for(std::chrono::milliseconds(500));
        return !before.empty() && switches() == before;
    });
    EXPECT_EQ(session.launcher.finish().code, 0);
}

TEST_F(HostWindow, PassesTypingToATerminal) {
    Process terminal = start({"run", "--", "weston-terminal", "--shell=/bin/sh"});
    wait_for_window();
    XSetInputFocus(display, window, RevertToNone, CurrentTime);
    wait_until([&] { return title().ends_with(" fps"); });
    xdotool({"type", "echo Gold_pipe! > typed; exit"});
    xdotool({"key", "Return"});
    EXPECT_EQ(terminal.finish().code, 0);
    EXPECT_EQ(read_file(folder / "typed"), "Gold_pipe!\n");
}

#ifndef GOLDPIPE_SANITIZED  // Debian's programs cannot load a sanitized driver.

TEST_F(HostWindow, ShowsDebiansWaylandPrograms) {
    for (const Words& program :
         std::vector<Words>{{"weston-simple-egl"},
                            {"weston-simple-shm"},
                            {"es2gears_wayland"},
                            {"glmark2-es2-wayland", "--size", "300x300", "--run-forever"}}) {
        Words arguments{"run", "--display", "400x400", "--stats", "stats.json", "--"};
        arguments.insert(arguments.end(), program.begin(), program.end());
        Process guest = start(arguments);
        wait_for_window();
        wait_until([&] { return title().ends_with(" fps"); });
        // Not every frame will do, as the triangle turns edge-on.
        wait_until([&] { return lit_share(400) > 0.02; });
        close_window();
        ASSERT_EQ(guest.finish().code, 0) << program.front();
        EXPECT_LT(nlohmann::json::parse(read_file(folder / "stats.json"))["bytes_to_guest"],
                  300 * 300 * 4);
    }
}

TEST_F(HostWindow, DrawsThroughSharedMemoryUnderAnotherCompositor) {
    Process guest = start({"run", "--", "bash", "-c", R"(
        XDG_RUNTIME_DIR=$PWD weston --backend=x11-backend.so --use-pixman --shell=kiosk-shell.so \
            --width=200 --height=200 --socket=other --log=/dev/null &
        until [[ -S other ]]; do sleep 0.05; done
        WAYLAND_DISPLAY=$PWD/other weston-simple-egl -o & read -r; exit 0)"});
    wait_for_window();
    // Only the middle of the triangle is mostly blue.
    wait_until([&] { return (colour_at(100, 100) & 0xff) > 30 + (colour_at(100, 100) >> 16); });
    EXPECT_EQ(guest.finish().code, 0);
}

#endif

}  // namespace
}  // namespace goldpipe::test
