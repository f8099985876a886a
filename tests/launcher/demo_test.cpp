#include <png.h>

#include <csignal>
#include <thread>

#include "tests/launcher/launcher_fixture.h"

// After GoogleTest, whose names Xlib's macros would replace.
#include <X11/Xlib.h>
#include <X11/keysym.h>

namespace goldpipe::test {
namespace {

struct Pixel {
    png_byte red, green, blue, alpha;
};

struct Picture {
    explicit Picture(const std::filesystem::path& path) {
        png_image_begin_read_from_file(&image, path.c_str());
        image.format = PNG_FORMAT_RGBA;
        pixels.resize(std::size_t{image.width} * image.height);
        if (!png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr)) {
            throw std::runtime_error("cannot read " + path.string());
        }
    }

    /// The share of the pixels that pass `test`, between two heights measured from the top.
    double share(bool (*test)(Pixel), double top = 0, double bottom = 1) const {
        const auto first = pixels.begin() + static_cast<long>(top * pixels.size());
        const auto last = pixels.begin() + static_cast<long>(bottom * pixels.size());
        return static_cast<double>(std::count_if(first, last, test)) / (last - first);
    }

    png_image image{.version = PNG_IMAGE_VERSION};
    std::vector<Pixel> pixels;
};

void expect_the_aquarium(const Picture& picture) {
    const auto water = [](Pixel p) { return p.blue > p.green && p.green > p.red; };
    const auto gold = [](Pixel p) { return p.red > 150 && p.green > 120 && p.blue < p.green - 40; };
    const auto fish = [](Pixel p) { return p.red > 170 && p.green < 140 && p.blue < 80; };
    EXPECT_EQ(picture.share([](Pixel p) { return p.alpha == 255; }), 1);
    EXPECT_GT(picture.share(water, 0, 0.15), 0.9);
    EXPECT_GT(picture.share(gold, 0.25, 0.5), 0.04);
    EXPECT_GT(picture.share(fish, 0.5, 1), 0.002);
}

using Demo = LauncherTest;

TEST_F(Demo, SavesTheSamePictureOnEveryTransport) {
    for (const std::string transport : {"shm", "unix", "tcp"}) {
        const Outcome outcome = run({"demo", "goldfish", "--headless", "--transport", transport,
                                     "--screenshot", transport});
        ASSERT_EQ(outcome.code, 0) << outcome.errors;
        EXPECT_EQ(outcome.errors, "");
        EXPECT_TRUE(read_file(folder / transport) == read_file(folder / "shm")) << transport;
    }
    expect_the_aquarium(Picture(folder / "shm"));
}

TEST_F(Demo, WithNoDisplaySavesAPictureAndSaysWhere) {
    const Outcome outcome = run({"demo"});
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.errors, IsOneLineWith("DISPLAY is not set"));
    EXPECT_EQ(outcome.output, "Saved " + (folder / "goldpipe-demo.png").string() + "\n");
    expect_the_aquarium(Picture(folder / "goldpipe-demo.png"));
}

TEST_F(Demo, NamesAPictureThatCannotBeWritten) {
    const Outcome refused = run({"demo", "--screenshot", "absent/a.png"});
    EXPECT_EQ(refused.code, 125);
    EXPECT_THAT(refused.errors, IsOneLineWith("cannot write 'absent/a.png'"));

    create_directory(folder / "goldpipe-demo.png");
    const Outcome failed = run({"demo", "--headless"});
    EXPECT_EQ(failed.code, 1);
    EXPECT_THAT(failed.errors, IsOneLineWith("cannot write 'goldpipe-demo.png': Is a directory"));
}

/// With an X server of its own, on which the demo's window is the only one.
class DemoWindow : public LauncherTest {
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

    Window wait_for_window() const {
        XEvent event{};
        while (event.type != MapNotify) XNextEvent(display, &event);
        return event.xmap.window;
    }

    void wait_until_painted(Window window, int x, int y) const {
        for (unsigned long colour = 0; colour == 0;) {
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
            XImage* const image = XGetImage(display, window, x, y, 1, 1, AllPlanes, ZPixmap);
            colour = image->f.get_pixel(image, 0, 0);
            image->f.destroy_image(image);
        }
    }

    void send(Window window, XEvent event) const {
        XSendEvent(display, window, False, NoEventMask, &event);
        XSync(display, False);
    }

    void press(Window window, KeySym key) const {
        send(window, {.xkey = {.type = KeyPress, .keycode = XKeysymToKeycode(display, key)}});
    }

    Process server{{"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x800x24"}};
    Display* display = nullptr;
};

TEST_F(DemoWindow, FollowsAResizeAndSavesItsLastFrameOnEscape) {
    Process demo = start({"demo", "--screenshot", "last.png"});
    const Window window = wait_for_window();
    wait_until_painted(window, 10, 10);
    XResizeWindow(display, window, 1120, 630);
    wait_until_painted(window, 1110, 10);
    press(window, XK_Escape);
    ASSERT_EQ(demo.finish().code, 0);

    const Picture picture(folder / "last.png");
    EXPECT_EQ(picture.image.width, 1120);
    EXPECT_EQ(picture.image.height, 630);
    expect_the_aquarium(picture);
}

TEST_F(DemoWindow, ClosesOnQAndSavesNothing) {
    Process demo = start({"demo"});
    press(wait_for_window(), XK_q);
    const Outcome outcome = demo.finish();
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(outcome.output + outcome.errors, "");
    EXPECT_FALSE(exists(folder / "goldpipe-demo.png"));
}

TEST_F(DemoWindow, ClosesByItsButton) {
    Process demo = start({"demo"});
    XEvent request{.xclient = {.type = ClientMessage, .format = 32}};
    request.xclient.message_type = XInternAtom(display, "WM_PROTOCOLS", False);
    request.xclient.data.l[0] = XInternAtom(display, "WM_DELETE_WINDOW", False);
    send(wait_for_window(), request);
    EXPECT_EQ(demo.finish().code, 0);
}

TEST_F(DemoWindow, IsNotOpenedWhenHeadless) {
    EXPECT_THAT(run({"demo", "--headless"}).output, StartsWith("Saved "));
    XSync(display, False);
    EXPECT_EQ(XPending(display), 0);
}

}  // namespace
}  // namespace goldpipe::test
