// Wayland windows: their frames, their families, and who has the keyboard.

#include "composer/protocol/xdg-activation-client.h"
#include "composer/protocol/xdg-decoration-client.h"
#include "composer/protocol/xdg-output-client.h"
#include "tests/android/wayland_fixture.h"

namespace goldpipe::test {
namespace {

constexpr Pixel kActiveBar{0x2f, 0x4b, 0x73, 0xff};
constexpr int kBarHeight = 28;

class Framed : public Wayland {
protected:
    Framed() {
        auto* const decorations =
            own(bind<zxdg_decoration_manager_v1>(zxdg_decoration_manager_v1_interface));
        decoration =
            watch(zxdg_decoration_manager_v1_get_toplevel_decoration(decorations, window.toplevel));
        EXPECT_EQ(expect_event("zxdg_toplevel_decoration_v1.configure").at(0),
                  ZXDG_TOPLEVEL_DECORATION_V1_MODE_SERVER_SIDE);
        draw(window.surface, {120, 40}, kRed);
        finish();
    }

    zxdg_toplevel_decoration_v1* decoration;
};

TEST_F(Framed, HasATitleBarWithItsTitleUntilItDrawsItsOwn) {
    const Screenshot untitled = settle();
    EXPECT_EQ(untitled.at(kLeft + 2, kTop - kBarHeight), kActiveBar);
    xdg_toplevel_set_title(window.toplevel, "Gold \xff fish");
    EXPECT_FALSE(settle().picture.pixels == untitled.picture.pixels);
    zxdg_toplevel_decoration_v1_set_mode(decoration, ZXDG_TOPLEVEL_DECORATION_V1_MODE_CLIENT_SIDE);
    EXPECT_EQ(expect_event("zxdg_toplevel_decoration_v1.configure").at(0),
              ZXDG_TOPLEVEL_DECORATION_V1_MODE_CLIENT_SIDE);
    EXPECT_EQ(settle().at(kLeft + 2, kTop - 2), kBlack);
}

TEST_F(Framed, IsMaximisedRestoredAndClosedByItsButtons) {
    click_at(kLeft + 120 - 40, kTop - 10);
    expect_event("xdg_toplevel.configure 256 164");
    draw(window.surface, {256, 164}, kGreen);
    EXPECT_EQ(std::pair(settle().at(0, kBarHeight - 1), settle().at(0, kBarHeight)),
              std::pair(kActiveBar, kGreen));
    click_at(256 - 40, 10);
    expect_event("xdg_toplevel.configure 120 40");
    draw(window.surface, {120, 40}, kRed);
    finish();
    click_at(kLeft + 120 - 10, kTop - 10);
    expect_event("xdg_toplevel.close");
}

TEST_F(Framed, IsResizedByItsEdgeWithinItsLimits) {
    xdg_toplevel_set_max_size(window.toplevel, 130, 0);
    wl_surface_commit(window.surface);
    finish();
    point_at(kLeft - 3, kTop + 42);
    set_button(true);
    point_at(kLeft - 33, kTop + 47);
    expect_event("xdg_toplevel.configure 130 45");
    set_button(false);
    xdg_surface_ack_configure(window.base, expect_event("xdg_surface.configure").at(0));
    draw(window.surface, {130, 45}, kGreen);
    // The opposite corner has stayed where it was.
    EXPECT_EQ(std::pair(settle().at(kLeft - 10, kTop), settle().at(kLeft + 119, kTop + 44)),
              std::pair(kGreen, kGreen));
}

TEST_F(Wayland, KeepsADialogOverTheMiddleOfItsParent) {
    watch(wl_seat_get_pointer(seat));
    wl_surface* const surface = make_surface();
    xdg_surface* const base = watch(xdg_wm_base_get_xdg_surface(shell, surface));
    xdg_toplevel_set_parent(watch(xdg_surface_get_toplevel(base)), window.toplevel);
    draw(surface, {10, 10}, kGreen);
    EXPECT_EQ(settle().at(kLeft + 28, kTop + 16), kGreen);
    click_at(kLeft + 1, kTop + 1);
    expect_event("wl_pointer.button");
    EXPECT_EQ(settle().at(kLeft + 28, kTop + 16), kGreen);
}

TEST_F(Wayland, FlipsAPopupThatWouldLeaveTheDisplay) {
    settle();
    xdg_positioner* const positioner = own(xdg_wm_base_create_positioner(shell));
    xdg_positioner_set_size(positioner, 10, 90);
    xdg_positioner_set_anchor_rect(positioner, 0, 24, 20, 6);
    xdg_positioner_set_anchor(positioner, XDG_POSITIONER_ANCHOR_BOTTOM_LEFT);
    xdg_positioner_set_gravity(positioner, XDG_POSITIONER_GRAVITY_BOTTOM_RIGHT);
    xdg_positioner_set_constraint_adjustment(positioner,
                                             XDG_POSITIONER_CONSTRAINT_ADJUSTMENT_FLIP_Y);
    wl_surface* const surface = make_surface();
    watch(xdg_surface_get_popup(own(xdg_wm_base_get_xdg_surface(shell, surface)), window.base,
                                positioner));
    wl_surface_commit(surface);
    expect_event("xdg_popup.configure 0 -66 10 90");
}

TEST_F(Wayland, TakesTheKeyboardOnlyWithATokenFromTheWindowThatHasIt) {
    const auto token_of = [](WaylandClient& client) {
        static constexpr xdg_activation_token_v1_listener kListener{
            [](void* text, xdg_activation_token_v1*, const char* token) {
                *static_cast<std::string*>(text) = token;
            }};
        std::string token;
        auto* const request = client.own(xdg_activation_v1_get_activation_token(
            client.own(client.bind<xdg_activation_v1>(xdg_activation_v1_interface))));
        xdg_activation_token_v1_add_listener(request, &kListener, &token);
        xdg_activation_token_v1_commit(request);
        client.finish();
        return token;
    };
    watch(wl_seat_get_keyboard(seat));
    expect_event("wl_keyboard.enter");
    WaylandClient other;
    other.open_window(kDisplay, kBlue);
    other.finish();
    auto* const activation = own(bind<xdg_activation_v1>(xdg_activation_v1_interface));
    xdg_activation_v1_activate(activation, token_of(*this).c_str(), window.surface);
    EXPECT_EQ(settle().at(kLeft, kTop), kBlue);
    xdg_activation_v1_activate(activation, token_of(other).c_str(), window.surface);
    EXPECT_EQ(settle().at(kLeft, kTop), kRed);
    expect_event("wl_keyboard.enter");
}

TEST_F(Wayland, DescribesTheOutputAgainWhenTheDisplayChanges) {
    watch(zxdg_output_manager_v1_get_xdg_output(
        own(bind<zxdg_output_manager_v1>(zxdg_output_manager_v1_interface)),
        watch(bind<wl_output>(wl_output_interface))));
    expect_event("zxdg_output_v1.logical_size 256 192");
    for (const Extent size : {Extent{120, 100}, kDisplay}) {
        machine().link->send({.kind = host::Request::Kind::kSetDisplay, .display = {size}});
        expect_event("zxdg_output_v1.logical_size " + std::to_string(size.width));
        expect_event("wl_output.done");
        // The window has been brought back on to the smaller display.
        EXPECT_EQ(settle().at(64, 68), kRed);
    }
}

}  // namespace
}  // namespace goldpipe::test
