// The window manager.

#include "tests/desktop/x11_fixture.h"

namespace goldpipe::test {
namespace {

constexpr Rect kPlace = Rect::at(20, 50, 120, 60);
constexpr Pixel kActiveBar{0x2f, 0x4b, 0x73, 0xff};

TEST_F(X11, AWindowHasATitleBarThatShowsItsNameMovesItAndClosesIt) {
    const Window window = open(kPlace, kRed);
    await_colour(kPlace.left + 1, kPlace.top - kBarHeight, kActiveBar);
    const Screenshot untitled = machine().screenshot();
    XStoreName(x, window, "Caf\xe9");
    set_atoms(window, "WM_PROTOCOLS", {atom("WM_DELETE_WINDOW")});
    XFlush(x);
    wait_until([&] { return machine().screenshot().picture.pixels != untitled.picture.pixels; });

    drag({30, 40}, {60, 90});
    wait_until([&] { return place_of(window) == Rect::at(50, 100, 120, 60); });
    await_colour(169, 159, kRed);
    click({160, 90});
    EXPECT_EQ(next(window, ClientMessage).xclient.data.l[0], atom("WM_DELETE_WINDOW"));
}

TEST_F(X11, AClickRaisesAWindowAndGivesItTheKeyboard) {
    const Window lower = open(kPlace, kRed);
    next(open(Rect::at(60, 90, 120, 60), kBlue), FocusIn);
    click({25, 55});
    const XButtonEvent press = next(lower, ButtonPress).xbutton;
    EXPECT_EQ(std::pair(press.x, press.y), std::pair(5, 5));
    await_colour(100, 100, kRed);
    wait_until([&] {
        Window focus = None;
        int revert = 0;
        XGetInputFocus(x, &focus, &revert);
        return focus == lower;
    });
    for (const bool is_down : {true, false}) machine().send({Kind::kKey, KEY_G, is_down});
    XEvent key = next(lower, KeyPress);
    EXPECT_EQ(XLookupKeysym(&key.xkey, 0), 'g');
    // Where the two overlap, the server too takes it to be on top.
    click({100, 100});
    EXPECT_EQ(next(lower, ButtonPress).xbutton.x, 80);
}

TEST_F(X11, ADialogOpensOverItsParentAndStaysAboveIt) {
    const Window parent = open(Rect::at(10, 40, 200, 140), kRed);
    const Window dialog = create(Rect::at(0, 0, 80, 20), kGreen);
    XDeleteProperty(x, dialog, XA_WM_NORMAL_HINTS);
    XSetTransientForHint(x, dialog, parent);
    map(dialog);
    EXPECT_EQ(place_of(dialog), Rect::at(70, 100, 80, 20));
    await_colour(70, 100, kGreen);
    click({12, 170});
    next(parent, ButtonPress);
    await_colour(11, 40 - kBarHeight, kActiveBar);
    EXPECT_EQ(machine().screenshot().at(70, 100), kGreen);
}

TEST_F(X11, AMenuIsWhereItPutsItselfAndHearsOfAClickOnTheDesktop) {
    open(kPlace, kRed);
    const Window menu = create(Rect::at(100, 80, 60, 70), kGreen);
    XSetWindowAttributes settings{.override_redirect = True};
    XChangeWindowAttributes(x, menu, CWOverrideRedirect, &settings);
    set_atoms(menu, "_NET_WM_WINDOW_TYPE", {atom("_NET_WM_WINDOW_TYPE_POPUP_MENU")});
    map(menu);
    await_colour(100, 80, kGreen);
    EXPECT_EQ(machine().screenshot().at(100, 79), kRed);
    ASSERT_EQ(XGrabPointer(x, menu, False, ButtonPressMask, GrabModeAsync, GrabModeAsync, None,
                           None, CurrentTime),
              GrabSuccess);
    click({240, 180});
    EXPECT_EQ(next(menu, ButtonPress).xbutton.x, 140);
    XUnmapWindow(x, menu);
    await_colour(100, 80, kRed);
}

TEST_F(X11, AFullscreenWindowCoversTheDisplayAndComesBack) {
    const Window window = open(kPlace, kRed);
    set_fullscreen(window, true);
    await_colour(0, 0, kRed);
    EXPECT_EQ(place_of(window), Rect::of(kDisplay));
    set_fullscreen(window, false);
    await_colour(0, 0, kBlack);
    EXPECT_EQ(place_of(window), kPlace);
}

TEST_F(X11, ResizingKeepsToTheSizeHints) {
    const Window window = create(kPlace, kRed);
    XSizeHints hints{.flags = USPosition | PWinGravity | PMinSize | PResizeInc | PBaseSize,
                     .min_width = 100,
                     .min_height = 50,
                     .width_inc = 7,
                     .height_inc = 10,
                     .base_width = 1,
                     .win_gravity = StaticGravity};
    XSetWMNormalHints(x, window, &hints);
    map(window);
    await_colour(kPlace.left, kPlace.top, kRed);
    drag({kPlace.right + 2, kPlace.bottom + 2}, {kPlace.right + 22, kPlace.top});
    wait_until([&] { return place_of(window) == Rect::at(20, 50, 134, 50); });
    XResizeWindow(x, window, 200, 100);
    await_colour(219, 149, kRed);
}

TEST_F(X11, AWindowThatDrawsItsOwnFrameGetsNone) {
    const Window window = create(kPlace, kRed);
    set_atoms(window, "_MOTIF_WM_HINTS", {2, 0, 0, 0, 0});
    map(window);
    await_colour(kPlace.left, kPlace.top, kRed);
    EXPECT_EQ(machine().screenshot().at(kPlace.left, kPlace.top - 1), kBlack);
}

TEST_F(X11, WaylandProgramsGoOnWhileAProgramHasGrabbedTheServer) {
    const Window window = open(kPlace, kRed);
    XGrabServer(x);
    XStoreName(x, window, "the window manager will ask for this");
    XSync(x, False);
    WaylandClient other;
    other.open_window(kDisplay, kBlue);
    EXPECT_EQ(other.settle().at(kPlace.left, kPlace.top), kBlue);
}

}  // namespace
}  // namespace goldpipe::test
