// Debian's X11 programs under `goldpipe run`, with no DISPLAY, and the X server's coming and going.

#include <csignal>
#include <nlohmann/json.hpp>

#include "tests/desktop/gtk.h"
#include "tests/launcher/launcher_fixture.h"
#include "tests/launcher/picture.h"
#include "tests/support/waiting.h"

namespace goldpipe::test {
namespace {

using X11Programs = LauncherTest;

constexpr const char* kOpensDisplay = "echo $(xdotool getdisplaygeometry)";

#ifndef GOLDPIPE_SANITIZED  // Debian's programs cannot load a sanitized driver.

TEST_F(X11Programs, GlxgearsIsInTheScreenshotAndItsFramesDoNotComeBack) {
    Process gears = start({"run", "--display", "400x400", "--screenshot", "shot.png", "--stats",
                           "stats.json", "--", "stdbuf", "-oL", "glxgears"});
    EXPECT_THAT(gears.read_line() + gears.read_line(), HasSubstr("refresh"));
    EXPECT_THAT(gears.read_line(), HasSubstr(" frames in "));
    gears.send_signal(SIGTERM);
    EXPECT_EQ(gears.finish().errors, "");
    const Picture shot(folder / "shot.png");
    EXPECT_GT(shot.share([](Colour c) { return c.red > 100 && c.green < 50 && c.blue < 50; }),
              0.03);
    EXPECT_GT(shot.share([](Colour c) { return c.green > 100 && c.red < 50; }), 0.01);
    const auto stats = nlohmann::json::parse(read_file(folder / "stats.json"));
    EXPECT_LT(stats["bytes_to_guest"].get<double>() / stats["frames"].get<double>(), 20'000);
}

#endif

TEST_F(X11Programs, XtermAndAGtkMenuAreInTheScreenshot) {
    Process both = start(Words{"run", "--screenshot", "shot.png", "--", "sh", "-c", R"(
        mkfifo started; xterm -bg red -e sh -c 'echo > started; sleep 1000' & cat started > /dev/null; "$@" menu &
        read -r line; exit 0)",
                               "sh"} +
                         gtk_program("x11"));
    await_line(both, "menu");
    EXPECT_EQ(both.finish().code, 0);
    const Picture shot(folder / "shot.png");
    EXPECT_GT(shot.share([](Colour c) { return c == Colour{255, 0, 0, 255}; }), 0.1);
    EXPECT_GT(shot.share([](Colour c) { return c == Colour{255, 255, 0, 255}; }), 0.005);
    EXPECT_GT(shot.share([](Colour c) { return c == Colour{0, 0, 255, 255}; }), 0.003);
}

TEST_F(X11Programs, TheServerStartsForTheFirstProgramAndAgainAfterItHasDied) {
    Session session = start_script(std::string(PAINTER) + " 00ff00 < /dev/null; read -r; " +
                                       kOpensDisplay + "; read -r; " + kOpensDisplay,
                                   {"--display", "320x200"});
    ASSERT_EQ(session.launcher.read_line(), "drawn");
    const Descendant composer = session.supervisor.child_named("goldpipe-composer");
    const auto children =
        process_file(composer.pid(), "task") / std::to_string(composer.pid()) / "children";
    EXPECT_EQ(read_file(children), "") << "a program on EGL's default display has started it";

    session.launcher.write("\n");
    EXPECT_EQ(session.launcher.read_line(), "320 200");
    composer.child_named("Xwayland").send_signal(SIGKILL);
    wait_until([&] { return !session.launcher.errors_so_far().empty(); });
    session.launcher.write("\n");
    EXPECT_EQ(session.launcher.read_line(), "320 200");
    const Descendant second = composer.child_named("Xwayland");
    EXPECT_THAT(session.launcher.finish().errors, IsOneLineWith("Xwayland was killed by signal 9"));
    EXPECT_TRUE(second.has_ended());
}

TEST_F(X11Programs, AProgramWithoutTheCookieIsRefused) {
    const Outcome outcome = run_script("XAUTHORITY=/dev/null xdotool getdisplaygeometry");
    EXPECT_NE(outcome.code, 0);
    EXPECT_THAT(outcome.errors, HasSubstr("Authorization required"));
}

TEST_F(X11Programs, AMissingXwaylandIsNamed) {
    environment["PATH"] = folder;
    const Outcome outcome = run({"run", "--", "/usr/bin/xterm"});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_THAT(outcome.errors, HasSubstr("install the package xwayland"));
}

TEST_F(X11Programs, TheFlagChoosesWhoseDisplayAProgramGets) {
    const auto display = [this](const Words& options) {
        return run_script("echo -n $DISPLAY", options).output;
    };
    EXPECT_THAT(display({}), MatchesRegex(":[0-9]+"));
    EXPECT_EQ(display({"--x11", "host"}), "");
    environment["DISPLAY"] = (folder / "no-server:0").string();
    EXPECT_EQ(display({"--headless"}), environment["DISPLAY"]);
    EXPECT_THAT(display({"--headless", "--x11", "composer"}), MatchesRegex(":[0-9]+"));
    for (const Words& mistake : {Words{"--x11", "both"},
                                 {"--x11", "host", "--vm"},
                                 {"--scale", "1.3"},
                                 {"--scale", "5"},
                                 {"--clipboard", "yes"}}) {
        const Outcome outcome = run_script(":", mistake);
        EXPECT_EQ(outcome.code, 2);
        EXPECT_THAT(outcome.errors, HasSubstr(mistake.front()));
    }
}

}  // namespace
}  // namespace goldpipe::test
