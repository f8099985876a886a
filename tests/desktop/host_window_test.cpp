// A user at the host's window, which is on an X server of the test's own and is worked by xdotool.

#include <csignal>
#include <fstream>

#include "tests/desktop/gtk.h"
#include "tests/launcher/launcher_fixture.h"
#include "tests/support/waiting.h"
#include "transport/api/geometry.h"

// After GoogleTest, whose names Xlib's macros would replace.
#include <X11/Xatom.h>
#include <X11/extensions/Xfixes.h>

namespace goldpipe::test {
namespace {

constexpr unsigned long kYellow = 0xffff00;

class Desk : public LauncherTest {
protected:
    Desk() {
        environment["DISPLAY"] = ':' + server_.read_line();
        x = XOpenDisplay(environment["DISPLAY"].c_str());
        XSelectInput(x, XDefaultRootWindow(x), SubstructureNotifyMask);
        XSync(x, False);
    }
    ~Desk() override {
        if (guest) {
            guest->send_signal(SIGTERM);
            EXPECT_THAT(guest->finish().errors, Not(HasSubstr("goldpipe: the")));
        }
        XCloseDisplay(x);
        server_.send_signal(SIGTERM);
        server_.finish();
    }

    /// Returns once the window is at the screen's corner, and has the focus.
    void open(const Words& options, const Words& program) {
        guest.emplace(Words{goldpipe, "run", "--x11", "composer"} + options + Words{"--"} + program,
                      [this] { enter_environment(); });
        XEvent event{};
        while (event.type != MapNotify) XNextEvent(x, &event);
        window = event.xmap.window;
        XMoveWindow(x, window, 0, 0);
        focus(true);
    }

    void focus(bool is_focused) const {
        XSetInputFocus(x, is_focused ? window : None, RevertToNone, CurrentTime);
        XSync(x, False);
    }

    std::string tool(const Words& words) const {
        return Process(words, [this] { enter_environment(); }).finish().output;
    }
    void xdotool(const Words& words) const { tool(Words{"xdotool"} + words); }
    void point_at(int left, int top) const {
        xdotool({"mousemove", std::to_string(left), std::to_string(top)});
    }

    /// The text of the GTK program's entry.
    [[nodiscard]] std::string entry() const {
        xdotool({"key", "Return"});
        return await_line(*guest, "entered ");
    }

    /// Calls `visit(left, top, colour)` for each of the window's pixels.
    void scan(const std::function<void(int, int, unsigned long)>& visit) const {
        XWindowAttributes facts{};
        XGetWindowAttributes(x, window, &facts);
        XImage* const image =
            XGetImage(x, window, 0, 0, facts.width, facts.height, AllPlanes, ZPixmap);
        for (int top = 0; top < facts.height; ++top) {
            const auto* const row =
                reinterpret_cast<std::uint32_t*>(image->data + top * image->bytes_per_line);
            for (int left = 0; left < facts.width; ++left) visit(left, top, row[left] & 0xffffff);
        }
        image->f.destroy_image(image);
    }

    /// Waits until the window shows this colour, and returns its bounds.
    Rect find(unsigned long colour) const {
        Rect bounds;
        wait_until([&] {
            scan([&](int left, int top, unsigned long each) {
                if (each == colour) bounds = bounds | Rect::at(left, top, 1, 1);
            });
            return !bounds.is_empty();
        });
        return bounds;
    }

    [[nodiscard]] bool is_pointer_held() const {
        char* name = nullptr;
        XFetchName(x, window, &name);
        const std::unique_ptr<char, int (*)(void*)> owned(name, XFree);
        return name != nullptr && std::string_view(name).find("Ctrl+Alt+G") != std::string::npos;
    }

    [[nodiscard]] std::string host_clipboard() const {
        return tool({"xclip", "-o", "-selection", "clipboard"});
    }
    /// As a user does, in some other window.
    void copy_on_host(const std::string& text) {
        std::ofstream(folder / "copied") << text;
        focus(false);
        owner_.emplace(Words{"xclip", "-quiet", "-selection", "clipboard", "copied"},
                       [this] { enter_environment(); });
        wait_until([&] { return host_clipboard() == text; });
        focus(true);
    }

    Display* x;
    Window window = 0;
    std::optional<Process> guest;

private:
    Process server_{
        {"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1400x900x24"}};
    std::optional<Process> owner_;
};

/// The parameter is the window system that the guest's program uses.
class EitherSystem : public Desk, public testing::WithParamInterface<const char*> {};
INSTANTIATE_TEST_SUITE_P(On, EitherSystem, testing::Values("x11", "wayland"),
                         [](const auto& each) { return each.param; });

#ifndef GOLDPIPE_SANITIZED  // SDL cannot load a sanitized driver.

TEST_P(EitherSystem, AViewTurnsWithALockedPointerUntilTheKeyReleasesIt) {
    open({"--display", "400x300"},
         {"env", std::string("SDL_VIDEODRIVER=") + GetParam(), MOUSE_LOOK});
    const Rect view = find(0xff0000);
    point_at(view.left + 50, view.top + 50);
    xdotool({"click", "1"});
    wait_until([&] { return is_pointer_held(); });
    for (int i = 0; i < 8; ++i) xdotool({"mousemove_relative", "500", "0"});
    EXPECT_EQ(find(0x00ff00), view);

    xdotool({"key", "ctrl+alt+g"});
    wait_until([&] { return !is_pointer_held(); });
    point_at(900, 700);
    EXPECT_THAT(tool({"xdotool", "getmouselocation"}), StartsWith("x:900 y:700"));
    point_at(view.left + 50, view.top + 50);
    xdotool({"click", "1"});
    wait_until([&] { return is_pointer_held(); });
}

#endif

TEST_P(EitherSystem, TextIsTypedAndPastedBothWays) {
    open({"--display", "400x300"}, gtk_program(GetParam()));
    await_line(*guest, "monitor 400 300 1");
    xdotool({"type", "Gold pipe!"});
    EXPECT_EQ(entry(), "Gold pipe!");
    xdotool({"key", "ctrl+a", "ctrl+c"});
    wait_until([&] { return host_clipboard() == "Gold pipe!"; });

    copy_on_host("金魚 $(swims)");
    wait_until([&] {
        xdotool({"key", "ctrl+a", "ctrl+v"});
        return entry() == "金魚 $(swims)";
    });
}

TEST_P(EitherSystem, AWindowIsDraggedByItsTitleAndTheDisplayFollowsTheHostsWindow) {
    open({}, gtk_program(GetParam()));
    await_line(*guest, "monitor 1280 720 1");
    const Rect before = find(kYellow);
    // The entry is above the yellow, and the title above that.
    point_at(before.left + 60, before.top - 48);
    xdotool({"mousedown", "1"});
    // GTK asks for the move only once the pointer has gone some way.
    wait_until([&] {
        xdotool({"mousemove_relative", "--", "-10", "-5"});
        return find(kYellow).left < before.left - 50;
    });
    xdotool({"mouseup", "1"});
    EXPECT_LT(find(kYellow).top, before.top - 20);

    XResizeWindow(x, window, 720, 500);
    XSync(x, False);
    await_line(*guest, "monitor 720 500 1");
    wait_until([&] { return find(kYellow).width() == before.width(); });
}

TEST_P(EitherSystem, TextIsDrawnAtFullResolutionOnADesktopOfScaleTwo) {
    const std::string_view resources = "Xft.dpi:\t192\n";
    XChangeProperty(x, XDefaultRootWindow(x), XA_RESOURCE_MANAGER, XA_STRING, 8, PropModeReplace,
                    reinterpret_cast<const unsigned char*>(resources.data()), resources.size());
    XSync(x, False);
    open({}, gtk_program(GetParam()));
    await_line(*guest,
               GetParam() == std::string_view("x11") ? "monitor 1400 788 1" : "monitor 700 394 2");
    xdotool({"type", "HIHIHIHIHI"});
    ASSERT_EQ(entry(), "HIHIHIHIHI");

    // Text that had been stretched would have no step of much over half of the way to black.
    wait_until([&] {
        const Rect below = find(kYellow);
        const Rect field{below.left + 8, below.top - 60, below.right - 8, below.top - 6};
        Rect text;
        int steps = 0;
        unsigned long last = 0;
        scan([&](int left, int top, unsigned long colour) {
            const unsigned long green = colour >> 8 & 0xff;
            if (field.contains(left, top) && last > green + 0xa0) {
                text = text | Rect::at(left, top, 1, 1);
                ++steps;
            }
            last = green;
        });
        return steps > 40 && text.height() >= 16;
    });
}

TEST_F(Desk, TheClipboardStaysShutWhenItIsOffOrTheTextIsTooLong) {
    for (const char* const setting : {"off", "on"}) {
        const bool is_on = setting == std::string_view("on");
        const std::string secret = is_on ? std::string((256 << 10) + 1, 's') : "secret";
        window = 0;
        copy_on_host(secret);
        open({"--display", "400x300", "--clipboard", setting}, gtk_program("wayland"));
        await_line(*guest, "monitor 400 300 1");
        if (is_on)
            wait_until([&] { return guest->errors_so_far().find("256 KiB") != std::string::npos; });
        wait_until([&] {
            xdotool({"key", "ctrl+a", "BackSpace", "ctrl+v", "m", "i", "n", "e"});
            return !entry().empty();
        });
        EXPECT_EQ(entry(), "mine");
        if (is_on) return;
        xdotool({"key", "ctrl+a", "ctrl+c", "Right", "ctrl+v"});
        EXPECT_EQ(entry(), "minemine");
        EXPECT_EQ(host_clipboard(), secret);
        guest->finish();
        guest.reset();
    }
}

TEST_F(Desk, AHostsGuestHasTheClipboardOnlyIfTheHostAllowsIt) {
    environment["GOLDPIPE_TOKEN"] = "sixteen letters or more";
    copy_on_host("secret");
    for (const Words& option : {Words(), Words{"--clipboard", "on"}}) {
        Process host = start(Words{"host", "--listen", "unix:host"} + option);
        host.read_line();
        open({"--display", "400x300", "--gpu", "host", "--connect", "unix:host"},
             gtk_program("wayland"));
        await_line(*guest, "monitor");
        wait_until([&] {
            xdotool({"key", "ctrl+a", "m", "e", "ctrl+a", "ctrl+c", "Right", "ctrl+v"});
            return entry() == "meme";
        });
        if (!option.empty()) wait_until([&] { return host_clipboard() == "me"; });
        EXPECT_EQ(host_clipboard(), option.empty() ? "secret" : "me");
        guest->finish();
        guest.reset();
        host.send_signal(SIGTERM);
        EXPECT_EQ(host.finish().code, 0);
    }
}

TEST_F(Desk, AGuestCannotCopyWhileTheWindowHasNoFocus) {
    open({"--display", "400x300"}, {"sh", "-c", R"(
        xterm & while read -r text; do echo "$text" | xclip -r -selection clipboard; xclip -o -selection clipboard; echo; done)"});
    const auto copy = [&](const std::string& text) {
        guest->write(text + '\n');
        guest->read_line();
    };
    wait_until([&] {
        copy("first");
        return host_clipboard() == "first";
    });
    focus(false);
    // SDL believes in a loss of focus only after 200 ms.
    std::this_thread::sleep_for(std::chrono::seconds(1));
    copy("second");
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
    EXPECT_EQ(host_clipboard(), "first");
}

TEST_F(Desk, TheHostDrawsTheProgramsCursorAndPassesOnTextThatHasNoKey) {
    open({"--display", "400x300"}, gtk_program("wayland"));
    await_line(*guest, "monitor 400 300 1");
    const auto hotspot_at = [&](int left, int top, const auto& is_right) {
        point_at(left, top);
        wait_until([&] {
            const std::unique_ptr<XFixesCursorImage, int (*)(void*)> cursor(XFixesGetCursorImage(x),
                                                                            XFree);
            return is_right(1.0 * cursor->yhot / cursor->height);
        });
    };
    const Rect body = find(kYellow);
    hotspot_at(body.left + 50, body.top + 20, [](double height) { return height < 0.3; });
    hotspot_at(body.left + 50, body.top - 15, [](double height) { return height > 0.4; });

    wait_until([&] {
        xdotool({"key", "ctrl+a", "BackSpace", "a"});
        xdotool({"type", "--delay", "200", "金"});
        return entry() == "a金";
    });
}

TEST_F(Desk, ATouchReachesTheProgram) {
    environment["SDL_MOUSE_TOUCH_EVENTS"] = "1";  // SDL then makes a finger of the mouse.
    open({"--display", "400x300"}, {"weston-simple-touch"});
    const Rect canvas = find(0x404040);
    point_at(canvas.left + 100, canvas.top + 80);
    xdotool({"click", "1"});
    EXPECT_TRUE(find(0xff0000).contains(canvas.left + 100, canvas.top + 80));
}

}  // namespace
}  // namespace goldpipe::test
