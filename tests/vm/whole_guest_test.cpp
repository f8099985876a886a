// A VM whose own programs drive the display, and one that outlives its renderer.
#include <csignal>
#include <fstream>

#include "tests/scripting/scripting_fixture.h"

namespace goldpipe::test {
namespace {

using WholeGuest = ScriptingTest;

TEST_F(WholeGuest, ScansOutThroughThePipeWithNoPixelCrossing) {
    const Words scene{"--visual-config=alpha=0", "-b", "effect2d:nframes=50"};
    ASSERT_EQ(run(Words{"run", "--display", "320x240", "--screenshot", "expected", "--",
                        "glmark2-es2-wayland", "--size=320x240"} +
                  scene)
                  .code,
              0);
    const Outcome outcome = run(Words{"run", "--vm", "--display", "320x240", "--screenshot", "last",
                                      "--stats", "stats", "--", "glmark2-es2-drm"} +
                                scene);
    ASSERT_EQ(outcome.code, 0) << outcome.errors;
    EXPECT_THAT(outcome.output, testing::ContainsRegex("GL_RENDERER: +goldpipe"));
    EXPECT_TRUE(Picture(folder / "last").resembles(Picture(folder / "expected")));
    EXPECT_LT(nlohmann::json::parse(read_file(folder / "stats"))["bytes_to_guest"], 50 * 20'000);
}

TEST_F(WholeGuest, WestonComposesAGlClientAndATerminalThatTakesText) {
    std::ofstream(folder / "session") << R"(
        unshare -r setsid -c weston --no-config --socket=own --log=weston.log </dev/tty1 &
        until [ -S "$XDG_RUNTIME_DIR/own" ]; do sleep 0.2; done
        export WAYLAND_DISPLAY=own
        glmark2-es2-wayland --size 200x200 -b clear:nframes=20 | grep GL_RENDERER
        foot -d error -o colors.background=8040c0 --maximized sh -c 'read -r line; echo "$line" >typed')";
    Process& guest = launch({"sh", "session"}, {"--vm", "--kms", "--display", "640x480"});
    EXPECT_THAT(guest.read_line(), HasSubstr("goldpipe"));
    wait_until([&] { return screenshot(1).at(320, 300) == Colour{0x80, 0x40, 0xc0, 255}; });
    expect_failure(ctl({"type", "é"}), 1, "US keyboard");
    succeed({"type", "It's $5, \"net\"\n"});
    EXPECT_EQ(guest.finish().code, 0);
    EXPECT_EQ(read_file(folder / "typed"), "It's $5, \"net\"\n");
    EXPECT_THAT(read_file(folder / "weston.log"), HasSubstr("GL renderer: goldpipe"));
}

TEST_F(WholeGuest, GoesOnWhenItsRendererDies) {
    Process& guest = launch({PAINTER, "8040c0", "shown"}, {"--vm", "--display", "80x60"});
    for (int life = 0; life < 2; ++life) {
        ASSERT_EQ(guest.read_line(), "drawn");
        wait_until([&] { return shows(1, "8040c0"); });
        ::kill(status()[0]["renderer_pid"], SIGKILL);
        ASSERT_EQ(guest.read_line(), "lost");
    }
    ASSERT_EQ(guest.read_line(), "drawn");
    const Outcome outcome = guest.finish();
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("starting another"), Not(HasSubstr("refused"))));
}

TEST_F(WholeGuest, GetsTheSettingsThatProgramsNeedAndNoSecret) {
    const Outcome outcome = run({"run", "--vm", "--", "sh", "-c", R"(
        cat /etc/machine-id; date +%Z; fc-match monospace
        ls /etc/shadow /etc/ssh /etc/ssl; touch /etc/new || echo read-only)"});
    const std::string same = tool({"sh", "-c", "date +%Z; fc-match monospace"}).output;
    EXPECT_THAT(outcome.output, MatchesRegex("[0-9a-f]{32}\n.*"));
    EXPECT_EQ(outcome.output.substr(33), same + "read-only\n");
    EXPECT_NE(outcome.output.substr(0, 33), read_file("/etc/machine-id"));
}

}  // namespace
}  // namespace goldpipe::test
