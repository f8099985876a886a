// An Xlib program on the composer's X server. Include it last, for the sake of Xlib's macros.
#pragma once

#include <linux/input-event-codes.h>

#include "tests/android/wayland_client.h"
#include "transport/system/random.h"

// Last.
#include <X11/Xatom.h>
#include <X11/Xutil.h>

namespace goldpipe::test {

inline constexpr int kBarHeight = 28;

class X11 : public testing::Test {
protected:
    using Kind = wire::InputEvent::Kind;

    X11() {
        if (x == nullptr) throw std::runtime_error("cannot open the X display");
        // A screenshot shows the last frame that had anything in it, so something always stays.
        goldpipe_layer* const ground =
            keeper_.own(goldpipe_composer_create_layer(keeper_.extension, random_token().c_str()));
        goldpipe_transaction* const changes =
            goldpipe_composer_create_transaction(keeper_.extension);
        goldpipe_transaction_set_colour(changes, ground, 0xff);
        goldpipe_transaction_set_size(changes, ground, 1, 1);
        goldpipe_transaction_set_z(changes, ground, -1);
        goldpipe_transaction_set_visible(changes, ground, 1);
        wl_callback_destroy(goldpipe_transaction_apply(changes));
        wait_until([&] { return is_black(keeper_.settle()); });
    }
    ~X11() override {
        XCloseDisplay(x);
        machine().send({Kind::kLeave});
    }

    Atom atom(const char* name) const { return XInternAtom(x, name, False); }

    /// It is not mapped yet. It asks for its inside to be at `place`, which is in its `parent`.
    Window create(const Rect& place, Pixel colour, Window parent = None) const {
        const Window window = XCreateSimpleWindow(
            x, parent != None ? parent : DefaultRootWindow(x), place.left, place.top, place.width(),
            place.height(), 0, 0, colour[0] << 16 | colour[1] << 8 | colour[2]);
        XSizeHints hints{.flags = USPosition | PWinGravity, .win_gravity = StaticGravity};
        XSetWMNormalHints(x, window, &hints);
        XSelectInput(x, window,
                     StructureNotifyMask | FocusChangeMask | KeyPressMask | ButtonPressMask);
        return window;
    }

    void map(Window window) const {
        XMapWindow(x, window);
        next(window, MapNotify);
    }

    Window open(const Rect& place, Pixel colour) const {
        const Window window = create(place, colour);
        map(window);
        await_colour(place.left, place.top, colour);
        return window;
    }

    /// The next event of this kind. It forgets those before it.
    XEvent next(Window window, int kind) const {
        XEvent event{};
        while (event.type != kind || event.xany.window != window) XNextEvent(x, &event);
        return event;
    }

    void await_colour(int left, int top, Pixel colour) const {
        XFlush(x);
        wait_until([&] { return machine().screenshot().at(left, top) == colour; });
    }

    [[nodiscard]] Rect place_of(Window window) const {
        XWindowAttributes facts{};
        XGetWindowAttributes(x, window, &facts);
        return Rect::at(facts.x, facts.y, facts.width, facts.height);
    }

    void set_atoms(Window window, const char* name, const std::vector<Atom>& atoms) const {
        XChangeProperty(x, window, atom(name), XA_ATOM, 32, PropModeReplace,
                        reinterpret_cast<const unsigned char*>(atoms.data()), atoms.size());
    }

    void set_fullscreen(Window window, bool is_fullscreen) const {
        XEvent event{.xclient = {.type = ClientMessage,
                                 .window = window,
                                 .message_type = atom("_NET_WM_STATE"),
                                 .format = 32}};
        event.xclient.data.l[0] = is_fullscreen;
        event.xclient.data.l[1] = atom("_NET_WM_STATE_FULLSCREEN");
        XSendEvent(x, DefaultRootWindow(x), False,
                   SubstructureRedirectMask | SubstructureNotifyMask, &event);
    }

    static void drag(Point from, Point to) {
        for (const auto& [place, is_down] : {std::pair(from, true), std::pair(to, false)}) {
            machine().send({.kind = Kind::kMotion,
                            .x = static_cast<float>(place.x),
                            .y = static_cast<float>(place.y)});
            machine().send({Kind::kButton, BTN_LEFT, is_down});
        }
    }
    static void click(Point place) { drag(place, place); }

    Display* const x = XOpenDisplay(nullptr);

private:
    static bool is_black(const Screenshot& screen) {
        for (int i = 0; i < kDisplay.width * kDisplay.height; ++i) {
            if (screen.at(i % kDisplay.width, i / kDisplay.width) != kBlack) return false;
        }
        return true;
    }

    WaylandClient keeper_;
};

}  // namespace goldpipe::test
