// What the composer draws again, and what it does not; and viewports and presentation times.

#include <random>

// This protocol has a request with the name of an interface.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
#include "composer/protocol/presentation-time-client.h"
#pragma GCC diagnostic pop
#include "composer/protocol/viewporter-client.h"
#include "tests/android/wayland_fixture.h"

namespace goldpipe::test {
namespace {

void make_opaque(WaylandClient& client, wl_surface* surface, const Rect& part) {
    wl_region* const region = client.own(wl_compositor_create_region(client.compositor));
    wl_region_add(region, part.left, part.top, part.width(), part.height());
    wl_surface_set_opaque_region(surface, region);
    wl_surface_commit(surface);
}

TEST_F(Wayland, NeitherUploadsNorComposesNorPacesAWindowThatIsHidden) {
    settle();
    std::optional<WaylandClient> other(std::in_place);
    make_opaque(*other, other->open_window(kDisplay, kBlue).surface, Rect::of(kDisplay));
    other->settle();
    const host::Counters before = machine().counters();
    watch(wl_surface_frame(window.surface));
    draw(window.surface, kWindow, kGreen);
    EXPECT_FALSE(has_heard("wl_callback.done"));
    const host::Counters after = machine().counters();
    EXPECT_EQ(after.compositions, before.compositions);
    EXPECT_LT(after.bytes_to_host - before.bytes_to_host, kWindow.width * kWindow.height);

    other.reset();
    expect_event("wl_callback.done");
    EXPECT_EQ(settle().at(kLeft, kTop), kGreen);
}

TEST_F(Wayland, SendsTwoSmallChangesAtScaleTwoAndNotWhatLiesBetweenThem) {
    wl_surface_set_buffer_scale(window.surface, 2);
    draw(window.surface, {2 * kWindow.width, 2 * kWindow.height}, kRed);
    settle();
    const std::uint64_t before = machine().counters().bytes_to_host;
    wl_surface_attach(window.surface, make_buffer({2 * kWindow.width, 2 * kWindow.height}, kGreen),
                      0, 0);
    wl_surface_damage(window.surface, 1, 1, 2, 2);
    wl_surface_damage(window.surface, 50, 28, 2, 2);
    wl_surface_commit(window.surface);
    const Screenshot screen = settle();
    EXPECT_EQ((std::array{screen.at(kLeft + 2, kTop + 2), screen.at(kLeft + 25, kTop + 15),
                          screen.at(kLeft + 51, kTop + 29)}),
              (std::array{kGreen, kRed, kGreen}));
    EXPECT_LT(machine().counters().bytes_to_host - before, 2000);
}

TEST_F(Wayland, DrawsByDamageWhatItWouldDrawAfresh) {
    std::mt19937 random(7);
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    std::vector<std::pair<wl_surface*, wl_subsurface*>> tiles;
    for (int i = 0; i < 5; ++i) {
        wl_surface* const tile = make_surface();
        tiles.emplace_back(
            tile, own(wl_subcompositor_get_subsurface(subcompositor, tile, window.surface)));
        wl_surface_set_buffer_scale(tile, 1 + i % 2);
        draw(tile, {60, 40}, kBlue);
    }
    for (int round = 0; round < 8; ++round) {
        for (int step = 0; step < 4; ++step) {
            const auto [tile, role] = tiles[below(tiles.size())];
            switch (below(4)) {
            case 0: wl_subsurface_set_position(role, below(80) - 40, below(60) - 30); break;
            case 1: wl_subsurface_place_above(role, window.surface); break;
            case 2: make_opaque(*this, tile, Rect::at(0, 0, below(70), below(50))); break;
            default:
                wl_surface_attach(tile, make_buffer({60, 40}, std::array{kGreen, kWhite}[below(2)]),
                                  0, 0);
                wl_surface_damage_buffer(tile, below(60), below(40), 1 + below(20), 1 + below(20));
                wl_surface_commit(tile);
            }
            wl_surface_commit(window.surface);
            finish();
        }
        const Screenshot by_damage = machine().screenshot();
        const std::uint64_t compositions = machine().counters().compositions;
        machine().link->send({.kind = host::Request::Kind::kSetDisplay, .display = {kDisplay}});
        wait_until([&] { return machine().counters().compositions != compositions; });
        ASSERT_TRUE(settle().picture.pixels == by_damage.picture.pixels) << "in round " << round;
    }
}

TEST_F(Wayland, CropsAndStretchesThroughAViewport) {
    wp_viewport* const viewport = own(wp_viewporter_get_viewport(
        own(bind<wp_viewporter>(wp_viewporter_interface)), window.surface));
    settle();
    wl_surface_attach(window.surface, make_buffer(kWindow, kGreen), 0, 0);
    wl_surface_damage_buffer(window.surface, 10, 10, 4, 4);
    wl_surface_commit(window.surface);
    const auto fixed = wl_fixed_from_int;
    wp_viewport_set_source(viewport, fixed(10), fixed(10), fixed(8), fixed(4));
    wp_viewport_set_destination(viewport, 80, 40);
    wl_surface_commit(window.surface);
    const Screenshot screen = settle();
    EXPECT_EQ((std::array{screen.at(kLeft, kTop), screen.at(kLeft + 79, kTop + 39),
                          screen.at(kLeft + 80, kTop)}),
              (std::array{kGreen, kRed, kBlack}));

    wp_viewport_set_source(viewport, fixed(50), 0, fixed(8), fixed(4));
    wl_surface_commit(window.surface);
    wl_log_set_handler_client([](const char*, va_list) {});
    ASSERT_TRUE(is_cut_off());
    const wl_interface* culprit = nullptr;
    EXPECT_EQ(wl_display_get_protocol_error(display, &culprit, nullptr),
              WP_VIEWPORT_ERROR_OUT_OF_BUFFER);
    EXPECT_EQ(culprit, &wp_viewport_interface);
}

TEST_F(Wayland, TellsWhenAFrameIsPresentedAndWhenItIsReplacedUnseen) {
    auto* const presentation = watch(bind<wp_presentation>(wp_presentation_interface));
    watch(bind<wl_output>(wl_output_interface));
    EXPECT_EQ(expect_event("wp_presentation.clock_id").at(0), CLOCK_MONOTONIC);
    const auto start = std::chrono::steady_clock::now();
    for (const Pixel colour : {kGreen, kBlue}) {
        watch(wp_presentation_feedback(presentation, window.surface));
        draw(window.surface, kWindow, colour);
    }
    expect_event("wp_presentation_feedback.discarded");
    expect_event("wp_presentation_feedback.sync_output");
    const std::vector<std::uint32_t> told = expect_event("wp_presentation_feedback.presented");
    const auto time = std::chrono::seconds(told.at(1)) + std::chrono::nanoseconds(told.at(2));
    EXPECT_GT(time, start.time_since_epoch());
    EXPECT_LE(time, std::chrono::steady_clock::now().time_since_epoch());
    EXPECT_EQ(told.at(3), 16'666'667);
    EXPECT_EQ(machine().screenshot().at(kLeft, kTop), kBlue);
}

}  // namespace
}  // namespace goldpipe::test
