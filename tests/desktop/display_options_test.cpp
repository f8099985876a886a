// --scale and --fullscreen.

#include "composer/protocol/fractional-scale-client.h"
#include "composer/protocol/viewporter-client.h"
#include "tests/android/wayland_client.h"
#include "tests/desktop/gtk.h"
#include "tests/launcher/launcher_fixture.h"
#include "tests/launcher/picture.h"

namespace goldpipe::test {
namespace {

using DisplayOptions = LauncherTest;

TEST_F(DisplayOptions, AtAFractionalScaleAClientsBufferLandsPixelForPixel) {
    Session session =
        start_script("echo $WAYLAND_DISPLAY", {"--scale", "1.5", "--screenshot", "shot.png"});
    ::setenv("WAYLAND_DISPLAY", session.launcher.read_line().c_str(), 1);
    WaylandClient client;
    wl_surface* const surface = client.open_window({60, 30}, kRed).surface;
    client.watch(wp_fractional_scale_manager_v1_get_fractional_scale(
        client.own(
            client.bind<wp_fractional_scale_manager_v1>(wp_fractional_scale_manager_v1_interface)),
        surface));
    EXPECT_EQ(client.expect_event("wp_fractional_scale_v1.preferred_scale").at(0), 180);
    client.watch(client.bind<wl_output>(wl_output_interface));
    client.expect_event("wl_output.mode 1920 1080");
    client.expect_event("wl_output.scale 2");
    wp_viewport_set_destination(
        client.own(wp_viewporter_get_viewport(
            client.own(client.bind<wp_viewporter>(wp_viewporter_interface)), surface)),
        40, 20);
    wl_surface_commit(surface);
    client.finish();
    wl_surface_attach(surface, client.make_buffer({60, 30}, kGreen), 0, 0);
    wl_surface_damage_buffer(surface, 7, 7, 1, 1);
    wl_surface_commit(surface);
    client.finish();
    EXPECT_EQ(session.launcher.finish().code, 0);

    const Picture shot(folder / "shot.png");
    EXPECT_EQ(std::ranges::count(shot.pixels, Colour{0, 255, 0, 255}), 1);
    EXPECT_EQ(std::ranges::count(shot.pixels, Colour{255, 0, 0, 255}), 60 * 30 - 1);
}

// It takes a window manager, so the desktop is the composer of another run.
TEST_F(DisplayOptions, TheWindowFillsTheScreenAndTheKeySwitchesIt) {
    Process desktop = start(Words{"run", "--display", "1600x800", "--", "bash", "-c", R"(
        "$@" < <(sleep 1000) &
        while read -r; do
            xdotool search --sync --name fps > /dev/null; xdotool key ctrl+alt+f
        done)",
                                  "bash", goldpipe, "run", "--fullscreen", "--"} +
                            gtk_program("wayland"));
    EXPECT_EQ(await_line(desktop, "monitor "), "1600 800 1");
    desktop.write("\n");
    EXPECT_EQ(await_line(desktop, "monitor "), "1280 720 1");
    desktop.write("\n");
    EXPECT_EQ(await_line(desktop, "monitor "), "1600 800 1");
    EXPECT_EQ(desktop.finish().code, 0);
}

}  // namespace
}  // namespace goldpipe::test
