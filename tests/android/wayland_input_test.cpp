// The pointer's locks, touches, text, the primary selection, and drag and drop.

#include "composer/protocol/pointer-constraints-client.h"
#include "composer/protocol/primary-selection-client.h"
#include "composer/protocol/relative-pointer-client.h"
#include "composer/protocol/text-input-client.h"
#include "tests/android/wayland_fixture.h"

namespace goldpipe::test {
namespace {

constexpr auto kPersistent = ZWP_POINTER_CONSTRAINTS_V1_LIFETIME_PERSISTENT;

class Capture : public Wayland {
protected:
    Capture() {
        watch(zwp_relative_pointer_manager_v1_get_relative_pointer(
            own(bind<zwp_relative_pointer_manager_v1>(zwp_relative_pointer_manager_v1_interface)),
            pointer));
        finish();
        click_at(kLeft + 5, kTop + 5);
        for (int i = 0; i < 2; ++i) expect_event("wl_pointer.button");
    }

    wl_pointer* const pointer = watch(wl_seat_get_pointer(seat));
    zwp_pointer_constraints_v1* const constraints =
        own(bind<zwp_pointer_constraints_v1>(zwp_pointer_constraints_v1_interface));
};

TEST_F(Capture, ALockedPointerStaysWhereItIsUntilTheUserTakesItBack) {
    auto* const lock = watch(zwp_pointer_constraints_v1_lock_pointer(
        constraints, window.surface, pointer, nullptr, kPersistent));
    expect_event("zwp_locked_pointer_v1.locked");
    machine().send({.kind = Kind::kRelativeMotion, .x = 900, .y = -3});
    expect_event("zwp_relative_pointer_v1.relative_motion 900 -3");
    // A host that knows of no locks goes on telling positions.
    point_at(kLeft + 75, kTop + 5);
    expect_event("zwp_relative_pointer_v1.relative_motion 70 0");
    EXPECT_FALSE(has_heard("wl_pointer.motion") || has_heard("wl_pointer.leave"));

    zwp_locked_pointer_v1_set_cursor_position_hint(lock, wl_fixed_from_int(20),
                                                   wl_fixed_from_int(9));
    wl_surface_commit(window.surface);
    finish();
    machine().send({Kind::kRelease});
    expect_event("zwp_locked_pointer_v1.unlocked");
    point_at(kLeft + 21, kTop + 9);
    expect_event("zwp_relative_pointer_v1.relative_motion 1 0");
    EXPECT_FALSE(has_heard("zwp_locked_pointer_v1.locked"));
    click_at(kLeft + 21, kTop + 9);
    expect_event("zwp_locked_pointer_v1.locked");

    WaylandClient other;
    other.open_window({8, 8}, kBlue);
    other.finish();
    expect_event("zwp_locked_pointer_v1.unlocked");
}

TEST_F(Capture, AConfinedPointerStopsAtTheEdgeOfItsRegion) {
    wl_region* const region = own(wl_compositor_create_region(compositor));
    wl_region_add(region, 0, 0, 20, 10);
    watch(zwp_pointer_constraints_v1_confine_pointer(constraints, window.surface, pointer, region,
                                                     kPersistent));
    expect_event("zwp_confined_pointer_v1.confined");
    point_at(250, 190);
    expect_event("wl_pointer.motion 19 9");

    own(zwp_pointer_constraints_v1_lock_pointer(constraints, window.surface, pointer, nullptr,
                                                kPersistent));
    wl_log_set_handler_client([](const char*, va_list) {});
    EXPECT_TRUE(is_cut_off());
    WaylandClient().finish();
}

TEST_F(Wayland, GivesTouchesToAClientThatTakesThemAndClicksToOneThatDoesNot) {
    const auto touch = [](std::uint32_t id, bool is_down, float x, float y) {
        machine().send({Kind::kTouch, id, is_down, kLeft + x, kTop + y});
    };
    watch(wl_seat_get_pointer(seat));
    finish();
    for (const bool is_down : {true, false}) {
        touch(1, is_down, 4, 5);
        expect_event("wl_pointer.button " + std::to_string(BTN_LEFT));
    }
    watch(wl_seat_get_touch(seat));
    finish();
    touch(1, true, 4, 5);
    touch(2, true, 30, 20);
    touch(1, true, -10, 6);
    touch(2, false, 30, 20);
    for (const char* const event :
         {"down 1 4 5", "frame", "down 2 30 20", "motion 1 -10 6", "up 2"})
        expect_event(std::string("wl_touch.") + event);

    xdg_toplevel_move(window.toplevel, seat, 0);
    expect_event("wl_touch.cancel");
    touch(1, false, -10 - kLeft, 6 - kTop);
    wait_until([&] { return settle().at(0, 0) == kRed || !driver_draws(); });
}

TEST_F(Wayland, PassesOnTheInputMethodsTextWhileAFieldIsEnabled) {
    auto* const field = watch(zwp_text_input_manager_v3_get_text_input(
        own(bind<zwp_text_input_manager_v3>(zwp_text_input_manager_v3_interface)), seat));
    expect_event("zwp_text_input_v3.enter");
    zwp_text_input_v3_enable(field);
    zwp_text_input_v3_commit(field);
    finish();
    machine().send({Kind::kDraft, 'k' | 'i' << 8});
    expect_event("zwp_text_input_v3.preedit_string ki 2 2");
    machine().send({Kind::kText, 0xe99187e9, true});
    machine().send({Kind::kText, 0xff9aad});
    expect_event("zwp_text_input_v3.commit_string 金魚\ufffd");
    EXPECT_EQ(expect_event("zwp_text_input_v3.done").at(0), 1);
}

TEST_F(Wayland, CarriesThePrimarySelectionApartFromTheClipboard) {
    const auto manager_of = [](WaylandClient& client) {
        return client.own(client.bind<zwp_primary_selection_device_manager_v1>(
            zwp_primary_selection_device_manager_v1_interface));
    };
    auto* const source =
        watch(zwp_primary_selection_device_manager_v1_create_source(manager_of(*this)));
    zwp_primary_selection_source_v1_offer(source, "text/plain");
    zwp_primary_selection_device_v1_set_selection(
        watch(zwp_primary_selection_device_manager_v1_get_device(manager_of(*this), seat)), source,
        0);
    finish();
    WaylandClient other;
    other.watch(wl_data_device_manager_get_data_device(other.clipboard, other.seat));
    other.watch(zwp_primary_selection_device_manager_v1_get_device(manager_of(other), other.seat));
    other.open_window(kWindow, kBlue);
    EXPECT_FALSE(other.has_heard("wl_data_offer.offer"));
    other.expect_event("zwp_primary_selection_offer_v1.offer text/plain");
    zwp_primary_selection_offer_v1_receive(
        reinterpret_cast<zwp_primary_selection_offer_v1*>(other.last_offer), "text/plain",
        STDOUT_FILENO);
    other.finish();
    expect_event("zwp_primary_selection_source_v1.send text/plain");
}

class Dragging : public Wayland {
protected:
    /// From the red window to the other, which is at the left-hand side.
    Dragging() {
        finish();
        other.watch(wl_data_device_manager_get_data_device(other.clipboard, other.seat));
        other.open_window(kWindow, kBlue);
        other.finish();
        watch(wl_seat_get_pointer(seat));
        finish();
        point_at(kLeft + 5, kTop + 5);
        set_button(true);
        expect_event("wl_pointer.button");

        wl_data_source* const source = watch(wl_data_device_manager_create_data_source(clipboard));
        wl_data_source_offer(source, "text/uri-list");
        wl_data_source_set_actions(source, kCopy | kMove);
        wl_surface* const icon = make_surface();
        wl_data_device_start_drag(watch(wl_data_device_manager_get_data_device(clipboard, seat)),
                                  source, window.surface, icon, 0);
        draw(icon, {4, 4}, kGreen);
        finish();
        point_at(7, kTop + 9);
        other.expect_event("wl_data_offer.offer text/uri-list");
        other.expect_event("wl_data_device.enter 7 9");
    }

    static constexpr std::uint32_t kCopy = WL_DATA_DEVICE_MANAGER_DND_ACTION_COPY;
    static constexpr std::uint32_t kMove = WL_DATA_DEVICE_MANAGER_DND_ACTION_MOVE;
    WaylandClient other;
};

TEST_F(Dragging, ShowsItsIconAndDropsOnAWindowThatAcceptsIt) {
    EXPECT_EQ(settle().at(8, kTop + 10), kGreen);
    wl_data_offer_accept(other.last_offer, 0, "text/uri-list");
    wl_data_offer_set_actions(other.last_offer, kCopy | kMove, kMove);
    EXPECT_EQ(other.expect_event("wl_data_offer.action").at(0), kMove);
    set_button(false);
    other.expect_event("wl_data_device.drop");
    wl_data_offer_receive(other.last_offer, "text/uri-list", STDOUT_FILENO);
    wl_data_offer_finish(other.last_offer);
    EXPECT_EQ(other.settle().at(8, kTop + 10), kBlue);
    for (const char* const event :
         {"target text/uri-list", "dnd_drop_performed", "send text/uri-list", "dnd_finished"})
        expect_event(std::string("wl_data_source.") + event);
}

TEST_F(Dragging, IsCancelledOnAWindowThatDoesNotAcceptIt) {
    set_button(false);
    expect_event("wl_data_source.cancelled");
    EXPECT_FALSE(other.has_heard("wl_data_device.drop"));
    other.expect_event("wl_data_device.leave");
}

}  // namespace
}  // namespace goldpipe::test
