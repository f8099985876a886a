// The composer, as ordinary Wayland programs use it and misuse it.

#include <sys/socket.h>

#include "gralloc_goldfish/gralloc/handle.h"
#include "tests/android/wayland_fixture.h"

namespace goldpipe::test {
namespace {

TEST_F(Wayland, CentresAWindowAndCopiesOnlyItsDamage) {
    EXPECT_EQ(std::pair(settle().at(kLeft - 1, kTop), settle().at(kLeft, kTop)),
              std::pair(kBlack, kRed));
    expect_event("wl_buffer.release");
    wl_surface_attach(window.surface, make_buffer(kWindow, kGreen), 0, 0);
    wl_surface_damage_buffer(window.surface, 4, 4, 2, 2);
    watch(wl_surface_frame(window.surface));
    wl_surface_commit(window.surface);
    expect_event("wl_callback.done");
    EXPECT_EQ(std::pair(settle().at(kLeft + 3, kTop + 4), settle().at(kLeft + 4, kTop + 4)),
              std::pair(kRed, kGreen));
}

TEST_F(Wayland, UndoesABuffersScaleAndTransform) {
    wl_surface_set_buffer_scale(window.surface, 2);
    wl_surface_set_buffer_transform(window.surface, WL_OUTPUT_TRANSFORM_90);
    draw(window.surface, {20, 60}, kBlue);
    const Screenshot screen = settle();
    EXPECT_EQ((std::array{screen.at(kLeft + 29, kTop + 9), screen.at(kLeft + 30, kTop),
                          screen.at(kLeft, kTop + 10)}),
              (std::array{kBlue, kBlack, kBlack}));
}

TEST_F(Wayland, ShowsASynchronisedSubsurfaceOnlyWithItsParent) {
    wl_surface* const child = make_surface();
    wl_subsurface* const role =
        own(wl_subcompositor_get_subsurface(subcompositor, child, window.surface));
    wl_subsurface_set_position(role, -4, 0);
    draw(child, {8, 8}, kGreen);
    EXPECT_EQ(settle().at(kLeft, kTop), kRed);
    wl_surface_commit(window.surface);
    EXPECT_EQ(settle().at(kLeft, kTop), kGreen);

    wl_subsurface_place_below(role, window.surface);
    wl_surface_commit(window.surface);
    wl_subsurface_set_desync(role);
    draw(child, {8, 8}, kBlue);
    EXPECT_EQ(std::pair(settle().at(kLeft - 1, kTop), settle().at(kLeft, kTop)),
              std::pair(kBlue, kRed));
}

TEST_F(Wayland, OffersAFullscreenWindowTheDisplay) {
    xdg_toplevel_set_fullscreen(window.toplevel, nullptr);
    expect_event("xdg_toplevel.configure 256 192");
    draw(window.surface, kDisplay, kGreen);
    EXPECT_EQ(settle().at(0, 0), kGreen);
}

TEST_F(Wayland, GivesInputToTheRightWindowAndLetsItBeDragged) {
    watch(wl_seat_get_pointer(seat));
    watch(wl_seat_get_keyboard(seat));
    expect_event("wl_keyboard.enter");
    WaylandClient other;
    other.open_window(kWindow, kBlue);
    other.settle();
    expect_event("wl_keyboard.leave");

    point_at(kLeft + 3, kTop + 5);
    expect_event("wl_pointer.enter 3 5");
    set_button(true);
    expect_event("wl_keyboard.enter");
    expect_event("wl_pointer.button " + std::to_string(BTN_LEFT));
    for (const bool is_pressed : {true, false}) machine().send({Kind::kKey, KEY_G, is_pressed});
    expect_event("wl_keyboard.key " + std::to_string(KEY_G));

    xdg_toplevel_move(window.toplevel, seat, 0);
    expect_event("wl_pointer.leave");
    point_at(3, 5);
    set_button(false);
    expect_event("wl_pointer.enter 3 5");
    EXPECT_EQ(settle().at(0, 0), kRed);
}

TEST_F(Wayland, PlacesAPopupAndDismissesItOnAClickElsewhere) {
    settle();
    xdg_positioner* const positioner = own(xdg_wm_base_create_positioner(shell));
    xdg_positioner_set_size(positioner, 10, 10);
    xdg_positioner_set_anchor_rect(positioner, 0, 0, 20, 6);
    xdg_positioner_set_anchor(positioner, XDG_POSITIONER_ANCHOR_BOTTOM_RIGHT);
    xdg_positioner_set_gravity(positioner, XDG_POSITIONER_GRAVITY_BOTTOM_LEFT);
    wl_surface* const surface = make_surface();
    xdg_surface* const base = watch(xdg_wm_base_get_xdg_surface(shell, surface));
    xdg_popup_grab(watch(xdg_surface_get_popup(base, window.base, positioner)), seat, 0);
    wl_surface_commit(surface);
    expect_event("xdg_popup.configure 10 6 10 10");
    draw(surface, {10, 10}, kGreen);
    EXPECT_EQ(settle().at(kLeft + 10, kTop + 6), kGreen);
    point_at(1, 1);
    set_button(true);
    set_button(false);
    expect_event("xdg_popup.popup_done");
}

TEST_F(Wayland, CarriesTheClipboardToTheWindowThatHasTheKeyboard) {
    wl_data_source* const source = watch(wl_data_device_manager_create_data_source(clipboard));
    wl_data_source_offer(source, "text/plain");
    wl_data_device_set_selection(watch(wl_data_device_manager_get_data_device(clipboard, seat)),
                                 source, 0);
    settle();
    WaylandClient other;
    other.watch(wl_data_device_manager_get_data_device(other.clipboard, other.seat));
    other.open_window(kWindow, kBlue);
    other.expect_event("wl_data_offer.offer text/plain");
    wl_data_offer_receive(other.last_offer, "text/plain", STDOUT_FILENO);
    other.settle();
    expect_event("wl_data_source.send text/plain");
    EXPECT_TRUE(last_file);
}

TEST_F(Wayland, ShowsNothingForABufferThatTheHostDoesNotHaveAndReleasesIt) {
    android::Handle unknown;
    unknown.key.fill(7);
    wl_array integers{sizeof(int) * android::Handle::kInts, 0, &unknown.magic};
    settle();
    WaylandClient other;
    wl_surface* const surface = other.open_window(kDisplay, kBlue).surface;
    ASSERT_EQ(other.settle().at(0, 0), kBlue);
    other.expect_event("wl_buffer.release");
    for (wl_buffer* const buffer :
         {other.watch(goldpipe_composer_create_buffer(other.extension, STDIN_FILENO, &integers)),
          static_cast<wl_buffer*>(nullptr)}) {
        wl_surface_attach(surface, buffer, 0, 0);
        wl_surface_commit(surface);
        EXPECT_EQ(other.settle().at(0, 0), kBlack);
    }
    other.expect_event("wl_buffer.release");
}

TEST_F(Wayland, CutsOffOnlyTheClientThatMisbehaves) {
    using Offence = std::function<void(WaylandClient&, wl_surface*)>;
    const std::vector<Offence> offences{
        [](WaylandClient&, wl_surface* surface) { wl_surface_set_buffer_scale(surface, 0); },
        [](WaylandClient& client, wl_surface* surface) {
            client.own(xdg_wm_base_get_xdg_surface(client.shell, surface));
        },
        [](WaylandClient& client, wl_surface* surface) {
            client.own(wl_subcompositor_get_subsurface(client.subcompositor, surface, surface));
        },
        [](WaylandClient& client, wl_surface* surface) {
            wl_surface_attach(surface, client.make_buffer({64, 64}, kBlue, 64), 0, 0);
        },
        [](WaylandClient& client, wl_surface* surface) {
            wl_buffer* const buffer = client.make_buffer({128, 128}, kBlue);
            ASSERT_EQ(::ftruncate(client.last_file.get(), 0), 0);
            wl_surface_attach(surface, buffer, 0, 0);
            wl_surface_commit(surface);
            client.settle();
        },
        [](WaylandClient& client, wl_surface*) {
            std::array<int, 5> guess{};
            wl_array integers{sizeof(guess), 0, guess.data()};
            client.own(goldpipe_composer_create_buffer(client.extension, STDIN_FILENO, &integers));
        },
        [](WaylandClient& client, wl_surface* surface) {
            goldpipe_composer_set_mapping(client.extension, surface, 0, 0, 0, 0, 8, 0, 0);
        },
        [](WaylandClient& client, wl_surface*) {
            for (int i = 0; i < 256; ++i) client.make_surface();
        },
        [](WaylandClient& client, wl_surface*) {
            ASSERT_EQ(::write(wl_display_get_fd(client.display), "not wayland!", 12), 12);
        },
    };
    wl_log_set_handler_client([](const char*, va_list) {});
    settle();
    for (int i = 0; const Offence& offence : offences) {
        SCOPED_TRACE(i++);
        WaylandClient offender;
        wl_surface* const surface = offender.open_window(kDisplay, kBlue).surface;
        ASSERT_EQ(offender.settle().at(kLeft, kTop), kBlue);
        offence(offender, surface);
        if (i == std::ssize(offences)) ::shutdown(wl_display_get_fd(offender.display), SHUT_WR);
        EXPECT_TRUE(offender.is_cut_off());
        wait_until([&] { return settle().at(kLeft, kTop) == kRed || !driver_draws(); });
    }
}

}  // namespace
}  // namespace goldpipe::test
